"""Records how pandas reads files, into fixtures/files: node scripts/python.mjs scripts/files/record.py

vega.jsonl      a digest of each tabular CSV, TSV and JSON file of vega-datasets
readers.jsonl   pandas' whole answer to each case of cases.py
*.xlsx          the workbooks that those cases read, written by openpyxl
"""

import hashlib
import io
import json
import re
import struct
import warnings
from pathlib import Path

import pandas as pd

from cases import CASES
from workbooks import WORKBOOKS

ROOT = Path(__file__).resolve().parents[2]
VEGA = ROOT / "node_modules/vega-datasets/data"
OUT = ROOT / "fixtures/files"


def plain(value):
    """A value as JSON holds it. A missing field of a nested object is left out, as a null one is."""
    if isinstance(value, dict):
        return {key: plain(item) for key, item in sorted(value.items()) if item is not None}
    if isinstance(value, (list, tuple)):
        return [plain(item) for item in value]
    if pd.isna(value):
        return None
    if isinstance(value, pd.Timestamp):
        return (value.tz_convert(None) if value.tz else value).isoformat(timespec="milliseconds") + "Z"
    if isinstance(value, pd.Timedelta):
        return value / pd.Timedelta(milliseconds=1)
    value = value.item() if hasattr(value, "item") else value
    if isinstance(value, float) and abs(value) == float("inf"):
        return "inf" if value > 0 else "-inf"
    return str(value) if isinstance(value, int) and abs(value) >= 2**53 else value


def canonical(value):
    if isinstance(value, dict):
        return "{" + ",".join(f"{key}:{canonical(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ",".join(map(canonical, value)) + "]"
    if isinstance(value, (int, float)) and not isinstance(value, bool):
        return struct.pack(">d", value).hex()
    return json.dumps(value, ensure_ascii=False)


def dtype_of(column):
    """pintail's name for the dtype. `column` keeps integers and booleans that have gaps."""
    name = str(column.dtype).lower()
    if name.startswith("datetime64"):
        return "datetime64[UTC]" if column.dt.tz else "datetime64"
    if name != "object":
        return {"string": "str", "boolean": "bool"}.get(name, re.sub(r"\[.*", "", name))
    kinds = {type(value) for value in column if plain(value) is not None}
    named = [({int}, "int64"), ({bool}, "bool"), ({str}, "str"), ({list}, "list"), ({dict}, "struct")]
    return next((name for held, name in named if kinds == held), "float64" if kinds <= {int, float} else "object")


def read_vega(path):
    """The frame as pandas reads it, and its dtypes, with the differences that docs/files.md lists."""
    if path.suffix == ".json":
        records = json.loads(path.read_text())
        if not isinstance(records, list):
            return None
        frame = pd.read_json(path, dtype=False, convert_dates=False, precise_float=True)
        return frame, [dtype_of(pd.Series([record.get(label) for record in records], dtype=object)) for label in frame]
    sep = "\t" if path.suffix == ".tsv" else ","
    text = pd.read_csv(path, sep=sep, dtype=str)
    zeros = {label: str for label in text if text[label].str.fullmatch(r"0\d+").any()}
    frame = pd.read_csv(path, sep=sep, dtype=zeros, float_precision="round_trip", dtype_backend="numpy_nullable")
    return frame, [dtype_of(frame[label]) for label in frame]


def digest(path, frame, dtypes):
    columns = [[plain(value) for value in frame[label]] for label in frame]
    return {
        "file": path.name,
        "columns": list(frame),
        "dtypes": dtypes,
        "length": len(frame),
        "checksums": [hashlib.sha256("\n".join(map(canonical, column)).encode()).hexdigest()[:8] for column in columns],
        "first": [column[0] for column in columns],
        "last": [column[-1] for column in columns],
    }


def camel(name):
    return re.sub(r"_(\w)", lambda match: match[1].upper(), name)


def answer(reader, source, options):
    case = {"reader": camel(reader), "source": source, "options": {camel(name): value for name, value in options.items()}}

    def read(**defaults):
        return getattr(pd, reader)(OUT / source if reader == "read_excel" else io.StringIO(source), **{**defaults, **options})

    try:
        frame = read(dtype="convert_dates" in options, precise_float=True) if reader == "read_json" else read()
    except (ValueError, TypeError):
        return {**case, "raises": True}
    # In pintail a gap does not turn integers into floats.
    for label in [] if reader == "read_json" else frame.columns[frame.isna().any() & frame.notna().any()]:
        frame[label] = read(dtype_backend="numpy_nullable")[label]
    return {
        **case,
        "columns": ["_".join(label) if isinstance(label, tuple) else str(label) for label in frame],
        "dtypes": [dtype_of(frame[label]) for label in frame],
        "names": [None if name is None else str(name) for name in frame.index.names],
        "index": plain(list(frame.index)),
        "data": [plain(list(row)) for row in frame.astype(object).itertuples(index=False)],
    }


def write(name, lines):
    (OUT / name).write_text("".join(json.dumps(line, ensure_ascii=False, separators=(",", ":")) + "\n" for line in lines))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for name, build in WORKBOOKS.items():
        # A workbook holds the time at which it was saved, so one that exists is left as it is.
        if not (OUT / name).exists():
            build().save(OUT / name)
    files = [(path, read_vega(path)) for path in sorted(VEGA.iterdir()) if path.suffix in {".csv", ".tsv", ".json"}]
    write("vega.jsonl", [digest(path, *read) for path, read in files if read])
    write("readers.jsonl", [answer(*case) for case in CASES])
