"""Writes fixtures/interchange/unusual, valid files that few writers make: node scripts/python.mjs scripts/interchange/unusual.py"""

import datetime as dt
from decimal import Decimal
from pathlib import Path

import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet as pq

FOLDER = Path("fixtures/interchange/unusual")


def write(name, x, **options):
    table = pa.table({"n": pa.array(range(len(x)), pa.int8()), "x": x})
    if name.endswith(".arrow"):
        pyarrow.feather.write_feather(table, FOLDER / name, compression="uncompressed")
    else:
        pq.write_table(table, FOLDER / name, compression="none", use_dictionary=False, **options)


def nested_lists(depth):
    value = 1
    for _ in range(depth):
        value = [value]
    return pa.array([value])


FOLDER.mkdir(exist_ok=True)
for extension in ["parquet", "arrow"]:
    write(f"untyped.{extension}", pa.array([{"tags": [], "note": None}]))
    write(f"typed.{extension}", pa.array([{"tags": ["a"], "note": "b"}]))
    write(f"names.{extension}", pa.array([[{"id": 1, "ID": 2, "ID_1": {"": 3}}], None]))

seconds = dt.timedelta(seconds=2)
units = pa.struct([("n", pa.int64()), ("s", pa.list_(pa.duration("s"))), ("ns", pa.duration("ns"))])
write("durations.parquet", pa.array([{"n": 2, "s": [seconds], "ns": seconds}], units))
write("decimal40.parquet", pa.array([Decimal("-1.5")], pa.decimal256(40, 1)))
write("decimal76.parquet", pa.array([Decimal("-1.5")], pa.decimal256(76, 1)))
write("split.parquet", pa.array([1], pa.int32()), column_encoding={"x": "BYTE_STREAM_SPLIT"})
write("deep.parquet", nested_lists(17), store_schema=False)
write("run-end.arrow", pa.RunEndEncodedArray.from_arrays([2], [7]))
write("list-view.arrow", pa.array([[1]], pa.list_view(pa.int8())))

# pyarrow writes neither codec, so only the footer of these says that x has it.
for name, codec in [("lzo.parquet", 3), ("lz4.parquet", 5)]:
    write(name, pa.array([1]))
    before, after = (FOLDER / name).read_bytes().split(b"\x18\x01x\x15\x00")
    (FOLDER / name).write_bytes(before + b"\x18\x01x\x15" + bytes([2 * codec]) + after)
