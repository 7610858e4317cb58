"""Records how pandas stores column axes, and checks the way back: node scripts/python.mjs scripts/interchange/axes.py

axes/*        a frame for each axis below, as pandas writes it
axes.jsonl    the levels' names, dtypes and labels of each

pintail then reads every file and writes it in both formats, and pandas must find the first axis in those.
"""

import json
import subprocess
import tempfile
from pathlib import Path

import pandas as pd

from record import OUT, READERS, ROOT, described

DAYS = pd.to_datetime(["2024-10-01", "2024-02-01"]).as_unit("us")
AXES = {
    "numbers": pd.Index([10, 2], name="month"),
    "floats": pd.Index([0.5, 2.0]),
    "named": pd.Index(["b", "a"], name="field"),
    "times": DAYS,
    "zoned": DAYS.tz_localize("Europe/Berlin"),
    "lengths": pd.to_timedelta(["36h", "1s"]).as_unit("us"),
    "periods": DAYS.to_period("M").rename("cohort"),
    "levels": pd.MultiIndex.from_arrays([["it's", "x"], [10, 2], DAYS], names=[None, "month", "day"]),
}

if __name__ == "__main__":
    (OUT / "axes").mkdir(exist_ok=True)
    frames, lines = {}, []
    for i, (name, axis) in enumerate(AXES.items()):
        frame = pd.DataFrame([[1.5, 2.5]], columns=axis, index=pd.Index(["r"], name="row"))
        path = OUT / "axes" / f"{name}{'.feather' if i % 3 == 2 else '.parquet'}"
        frame.to_parquet(path) if path.suffix == ".parquet" else frame.to_feather(path)
        frames[path] = frame
        levels = [described(axis.get_level_values(level)) for level in range(axis.nlevels)]
        lines.append(json.dumps({"file": path.name, "levels": levels}, separators=(",", ":")))
    (OUT / "axes.jsonl").write_text("".join(line + "\n" for line in lines))
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["node", "scripts/run-ts.mjs", "scripts/interchange/rewrite.ts", folder, *frames], cwd=ROOT, check=True)
        for path, frame in frames.items():
            for suffix in [".parquet", ".feather"]:
                pd.testing.assert_frame_equal(READERS[suffix](Path(folder) / f"{path.name}{suffix}"), frame, obj=f"{path.name} as {suffix}")
    print(f"pandas reads what pintail made of {len(frames)} files")
