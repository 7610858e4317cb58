"""Records what pandas draws with Matplotlib, for test/plot/statistics.sweep.ts: npm run python -- scripts/plots/record.py"""

import json
import re
from pathlib import Path

import matplotlib
import numpy as np
import pandas as pd

matplotlib.use("agg")
import matplotlib.pyplot as plt  # noqa: E402

random = np.random.default_rng(7)


def with_gaps(values):
    return np.where(random.random(len(values)) < 0.1, np.nan, values)


INPUTS = {
    "pair": {"a": with_gaps(random.normal(3, 2, 300).round(3)), "b": random.lognormal(0, 1, 300).round(3)},
    "dense": {"a": random.standard_t(3, 3000).round(4)},
    "integers": {"a": random.integers(-20, 21, 200)},
    "tenths": {"a": np.arange(-30, 71) / 10},
    "offset": {"a": 1e9 + random.normal(0, 1, 100).round(3)},
    "tiny": {"a": random.normal(0, 1, 50).round(3) * 1e-12},
    "ties": {"a": [5] * 12 + [1, 9, 9, 40]},
    "lopsided": {"a": [0, 0, 0, 100]},
    "two": {"a": [1.5, 4]},
}
CONSTANT = {"constant": {"a": [2.5] * 4}, "one": {"a": [7]}}

OPTIONS = {
    "hist": [{}, {"bins": 1}, {"bins": 7}, {"bins": 50}, {"density": True}, {"cumulative": True}, {"density": True, "cumulative": True}],
    "box": [{}, {"whis": 0.5}, {"whis": 0}],
    "kde": [{"ind": 25}, {"ind": 25, "bwMethod": "silverman"}, {"ind": 25, "bwMethod": 0.05}, {"ind": 25, "bwMethod": 3}],
}
EXTRA = [
    ("hist", "tenths", {"bins": 100}),
    ("hist", "tenths", {"bins": 30, "range": [0.1, 3.1]}),
    ("hist", "integers", {"bins": [-10, -3, 0, 0.5, 20]}),
    ("hist", "pair", {"bins": [0, 1, 2, 4, 8], "density": True}),
    ("hist", "pair", {"bins": 5, "stacked": True}),
    ("hist", "pair", {"range": [100, 101]}),
    ("kde", "two", {}),
    ("kde", "two", {"ind": 1}),
    ("kde", "pair", {"ind": [4, -1, 0.25, 4, 1000]}),
]


def drawn(kind, frame, options):
    snake = {re.sub("[A-Z]", lambda match: "_" + match[0].lower(), name): value for name, value in options.items()}
    if kind == "box":
        lines = frame.plot.box(return_type="dict", **snake)
        return [
            {
                "levels": [low.get_ydata()[1], low.get_ydata()[0], median.get_ydata()[0], *high.get_ydata()],
                "outliers": sorted(fliers.get_ydata()),
            }
            for low, high, median, fliers in zip(lines["whiskers"][::2], lines["whiskers"][1::2], lines["medians"], lines["fliers"])
        ]
    axes = frame.plot(kind=kind, **snake)
    if kind == "kde":
        return [{"x": list(line.get_xdata()), "values": list(line.get_ydata())} for line in axes.lines]
    edges = np.histogram_bin_edges(frame.stack().dropna(), options.get("bins", 10), options.get("range"))
    return [{"x": list(edges), "values": [bar.get_height() for bar in bars]} for bars in axes.containers]


inputs = INPUTS | CONSTANT
wanted = [
    (kind, name, options)
    for kind, variants in OPTIONS.items()
    for name in (INPUTS if kind == "kde" else inputs)
    for options in variants
]
lines = [{name: {label: [None if np.isnan(v) else v for v in values] for label, values in data.items()} for name, data in inputs.items()}]
for kind, name, options in wanted + EXTRA:
    lines.append({"kind": kind, "input": name, "options": options, "expected": drawn(kind, pd.DataFrame(inputs[name]), options)})
    plt.close("all")

target = Path(__file__).resolve().parents[2] / "fixtures/plots/statistics.jsonl"
target.write_text("".join(json.dumps(line, default=lambda value: value.item(), separators=(",", ":")) + "\n" for line in lines))
