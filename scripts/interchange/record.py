"""Records fixtures/interchange, and checks the way back: node scripts/python.mjs scripts/interchange/record.py

pandas/*          each frame of frames.py as pandas writes it, and files with types that only pyarrow writes
pandas.jsonl      how pandas reads each of those frames back
vega.jsonl        a digest of each Parquet and Arrow file of vega-datasets, as pandas reads it

pintail then reads every frame and writes it in both formats, and pandas must find in those files what it finds in its own.
"""

import datetime as dt
import json
import subprocess
import tempfile
import uuid
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet as pq

from frames import FRAMES, SIZES

ROOT = Path(__file__).resolve().parents[2]
OUT = ROOT / "fixtures/interchange"
READERS = {".parquet": pd.read_parquet, ".feather": pd.read_feather, ".arrow": pd.read_feather}
SAMPLE_STEP = 49_999


def plain(value):
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, (list, tuple, np.ndarray)):
        return [plain(item) for item in value]
    if pd.isna(value):
        return None
    if isinstance(value, dt.date):
        stamp = pd.Timestamp(value)
        return (stamp.tz_convert(None) if stamp.tz else stamp).floor("ms").isoformat(timespec="milliseconds") + "Z"
    if isinstance(value, pd.Period):
        return str(value)
    if isinstance(value, pd.Timedelta):
        return value / pd.Timedelta(milliseconds=1)
    if isinstance(value, (bytes, Decimal)):
        return list(value) if isinstance(value, bytes) else float(value)
    value = value.item() if hasattr(value, "item") else value
    return str(value).replace("inf", "Infinity") if isinstance(value, (int, float)) and abs(value) >= 2**53 else value


def described(values):
    """A column or level. pintail has its own dtypes where pandas has `object`, and one unit of time."""
    dtype = values.dtype
    name = f"datetime64[{dtype.tz}]" if isinstance(dtype, pd.DatetimeTZDtype) else str(dtype).split("[")[0]
    name = str(dtype) if name == "period" else name
    categories = {"categories": plain(list(dtype.categories)), "ordered": dtype.ordered} if name == "category" else {}
    return {"name": values.name, "dtype": name, "values": plain(list(values)), **categories}


def answer(frame):
    levels = [frame.index.get_level_values(i) for i in range(frame.index.nlevels)]
    return {"index": [described(level) for level in levels], "columns": [described(frame[label]) for label in frame]}


def digest(frame):
    numbers = frame.select_dtypes("number")
    return {
        "length": len(frame),
        "sample": answer(frame.iloc[::SAMPLE_STEP]),
        "sums": {label: float(numbers[label].astype("float64").sum()) for label in numbers},
        "distinct": {label: frame[label].nunique() for label in frame},
    }


def write_other_files(folder):
    instant = dt.datetime(2024, 7, 1, 12, tzinfo=dt.timezone.utc)
    event = pa.struct([("at", pa.timestamp("us", "Europe/Berlin")), ("took", pa.duration("us"))])
    odd = pa.table(
        {
            "map": pa.array([[("a", 1)], None], pa.map_(pa.string(), pa.int64())),
            "time": pa.array([dt.time(1, 2, 3, 500_000), None]),
            "uuid": pa.array([uuid.UUID(int=1).bytes, None], pa.uuid()),
            "nothing": pa.nulls(2),
            "half": pa.array(np.array([1.5, -2], "float16")),
            "large": pa.array(["a", None], pa.large_string()),
            "pair": pa.array([[1, 2], [3, 4]], pa.list_(pa.int32(), 2)),
            "events": pa.array([[{"at": instant, "took": dt.timedelta(seconds=2)}, None], None], pa.list_(event)),
        }
    )
    pq.write_table(odd, folder / "odd.parquet")
    views = pa.array(["longer than twelve bytes", None], pa.string_view())
    pyarrow.feather.write_feather(odd.append_column("view", views), folder / "odd.feather", compression="zstd")
    pq.write_table(pa.table({"t": pa.array([instant], pa.timestamp("ns"))}), folder / "int96.parquet", use_deprecated_int96_timestamps=True, store_schema=False)
    # pyarrow stores NaN as it is, and leaves it out of each row group's bounds.
    floats = [1.0, np.nan, 3.0, 4.0, None, 6.0, np.nan, np.nan]
    nan = pa.table({"k": [0, 0, 1, 1, 2, 2, 3, 3], "x": pa.array(floats), "single": pa.array(floats, pa.float32())})
    pq.write_table(nan, folder / "nan.parquet", row_group_size=2)
    pq.write_table(nan.slice(0, 4), folder / "nan-bounded.parquet")
    for codec in ["none", "gzip", "brotli", "zstd", "lz4"]:
        pd.DataFrame({"size": SIZES}).to_parquet(folder / f"size-{codec}.parquet", compression=None if codec == "none" else codec, row_group_size=2)
    pd.DataFrame([[1, 2]], columns=pd.MultiIndex.from_tuples([("x", "min"), ("x", "max")])).to_parquet(folder / "column-levels.parquet")


def in_microseconds(frame):
    """pintail counts timedeltas in microseconds, and DuckDB reads Parquet's zoned times in them."""
    timed = [label for label in frame if frame[label].dtype.kind == "m" or isinstance(frame[label].dtype, pd.DatetimeTZDtype)]
    return frame.assign(**{label: frame[label].dt.as_unit("us") for label in timed})


def check_way_back(paths):
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["node", "scripts/run-ts.mjs", "scripts/interchange/rewrite.ts", folder, *paths], cwd=ROOT, check=True)
        for path in paths:
            for suffix in [".parquet", ".feather"]:
                own = Path(folder) / f"expected{suffix}"
                frame = READERS[path.suffix](path)
                frame.to_parquet(own) if suffix == ".parquet" else frame.to_feather(own)
                found, expected = (in_microseconds(READERS[suffix](file)) for file in [Path(folder) / f"{path.name}{suffix}", own])
                # With no rows, no page holds the categories.
                pd.testing.assert_frame_equal(found, expected, check_exact=True, check_dtype=len(frame) > 0, check_categorical=len(frame) > 0, obj=f"{path.name} as {suffix}")
        parts = pd.read_parquet(Path(folder) / "parts").sort_index()
        pd.testing.assert_frame_equal(parts.astype({"n": "int64"})[["n", "text"]], FRAMES["named"].sort_index())
    print(f"pandas reads what pintail made of {len(paths)} files")


if __name__ == "__main__":
    (OUT / "pandas").mkdir(parents=True, exist_ok=True)
    paths = [OUT / "pandas" / f"{name}{suffix}" for name in FRAMES for suffix in [".parquet", ".feather"]]
    for path in paths:
        FRAMES[path.stem].to_parquet(path) if path.suffix == ".parquet" else FRAMES[path.stem].to_feather(path)
    write_other_files(OUT / "pandas")
    vega = sorted(path for path in (ROOT / "node_modules/vega-datasets/data").iterdir() if path.suffix in READERS)
    for name, files, summary in [("pandas", paths, answer), ("vega", vega, digest)]:
        lines = [json.dumps({"file": path.name, **summary(READERS[path.suffix](path))}, ensure_ascii=False, separators=(",", ":")) for path in files]
        (OUT / f"{name}.jsonl").write_text("".join(line + "\n" for line in lines))
    check_way_back(paths)
