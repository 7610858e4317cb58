"""The Python side of a peer process: the same protocol as peer.mjs."""

import gc
import json
import os
import resource
import time
from datetime import datetime, timezone

import numpy as np

settings = json.loads(os.environ.get("BENCH", "{}"))
PERIOD = 97
STRIDE = 997
now = time.process_time if settings.get("cpu") else time.perf_counter


def measure(queries, digest, release=lambda result: None, peak_mb=lambda: 0, warm_ups=None):
    for query, run in queries.items():
        if settings.get("only") and query not in settings["only"]:
            continue
        times, answer = [], None
        for i in range(-1, settings.get("runs", 3)):
            print(json.dumps({"ready": True}), flush=True)
            os.read(0, 1)
            start = now()
            warm_up = i < 0 and (warm_ups or {}).get(query)
            result = (warm_up or run)()
            if i >= 0:
                times.append((now() - start) * 1000)
            if not warm_up:
                answer = answer or digest(result)
            release(result)
            del result
            gc.collect()
        print(json.dumps({"query": query, "times": times, "answer": answer}), flush=True)
    print(json.dumps({"peakMb": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024 + peak_mb()}), flush=True)


def _total(values, ordered=True):
    weights = np.arange(len(values)) % PERIOD + 1 if ordered else 1
    return float(np.nansum(np.asarray(values, dtype="float64") * weights))


def _digest(rows, columns):
    sums = {name: _total(values, settings.get("ordered")) for name, values in columns.items()}
    if settings.get("alsoOrdered"):
        sums.update({f"{name} in order": _total(values) for name, values in columns.items()})
    return {"rows": rows, "sums": sums}


def _number_for(value):
    if isinstance(value, datetime):
        return value.replace(tzinfo=timezone.utc).timestamp() % 1_000_003
    return sum(byte * (i + 1) for i, byte in enumerate(value.encode())) if isinstance(value, str) else 0


def digest_complete(frames):
    """Every column of a pandas or Polars frame, or of a list of them, by position and in row order."""
    frames = frames if isinstance(frames, list) else [frames]
    frames = [frame.to_frame() if hasattr(frame, "to_frame") else frame for frame in frames]
    sums = []
    for column in (frame[name] for frame in frames for name in frame.columns):
        sample = column.iloc[::STRIDE] if hasattr(column, "iloc") else column.gather_every(STRIDE)
        numeric = sample.to_numpy().dtype.kind in "biuf"
        sums.append(_total(column.to_numpy() if numeric else [_number_for(value) for value in sample]))
    return {"rows": sum(map(len, frames)), "sums": dict(enumerate(sums)), "complete": True}


def digest_pandas(frame):
    return _digest(len(frame), {name: values.to_numpy() for name, values in frame.select_dtypes("number").items()})


def digest_polars(frame):
    return _digest(frame.height, {column.name: column.cast(float).to_numpy() for column in frame if column.dtype.is_numeric()})
