"""Draws a step from steps.txt that suits the pandas result so far."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from encode import label as label_text

CURRENT = re.compile(r"(?<![\w\"'%\\.])d(?![\w\"'=])")
KINDS = {
    "num": {"int", "float"},
    "key": {"int", "text", "bool", "cat", "time"},
    "head": {"int", "text", "cat"},
    "col": {"int", "float", "text", "bool", "cat", "time", "zoned", "delta"},
    **{name: {name} for name in ["int", "float", "text", "bool", "cat", "time", "delta"]},
}


class Unsuitable(Exception):
    """The result so far has nothing to put in a placeholder."""


def kind_of(dtype):
    if isinstance(dtype, pd.CategoricalDtype):
        return "cat"
    if isinstance(dtype, pd.DatetimeTZDtype):
        return "zoned"
    if isinstance(dtype, pd.PeriodDtype):
        return "period"
    if isinstance(dtype, pd.StringDtype):
        return "text"
    return {"i": "int", "u": "int", "f": "float", "b": "bool", "M": "time", "m": "delta"}.get(dtype.kind, "object")


def index_of(data):
    return data if isinstance(data, pd.Index) else data.index


def has_axis(data):
    """Whether the column labels are more than unnamed text."""
    return isinstance(data, pd.DataFrame) and (data.columns.names != [None] or not all(isinstance(one, str) for one in data.columns))


def traits(data):
    """The words that the headings of steps.txt may ask for."""
    index = index_of(data)
    kinds = set(map(kind_of, data.dtypes if isinstance(data, pd.DataFrame) else [data.dtype]))
    found = {
        "frame": isinstance(data, pd.DataFrame),
        "series": isinstance(data, pd.Series),
        "index": isinstance(data, pd.Index),
        "table": not isinstance(data, pd.Index),
        "levels": index.nlevels > 1,
        "flat": index.nlevels == 1,
        "axis": has_axis(data),
        "tiers": has_axis(data) and data.columns.nlevels > 1,
        "unique": index.is_unique,
        "sorted": index.is_monotonic_increasing,
        "timed": isinstance(index, pd.DatetimeIndex),
        "periodic": isinstance(index, pd.PeriodIndex),
        "period": kinds == {"period"},
        "numbered": kind_of(index.dtype) == "int",
        "moment": kinds <= {"time", "zoned"},
        "zoned": kinds == {"zoned"},
        **{name: kinds <= allowed for name, allowed in KINDS.items()},
    }
    return {name for name, holds in found.items() if holds}


def literal(value):
    if isinstance(value, tuple):
        return "(" + ", ".join(map(literal, value)) + ")"
    # A Date stops at milliseconds.
    if isinstance(value, pd.Timestamp) and value.tz is None and not value.microsecond % 1000:
        return f"pd.Timestamp({value.isoformat()!r})"
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, str) or (isinstance(value, (int, float)) and np.isfinite(value)):
        return repr(value)
    raise Unsuitable


def _alternatives(text, start):
    """The parts of the choice whose first character is at `start`, and where it ends."""
    parts, depth = [], 0
    for at in range(start, len(text)):
        if depth == 0 and text[at] in ";)":
            parts.append(text[start:at])
            start = at + 1
            if text[at] == ")":
                return parts, start
        depth += {"(": 1, ")": -1}.get(text[at], 0)
    raise SyntaxError(text)


class Grammar:
    def __init__(self):
        self.macros, self.steps = {}, []
        for line in Path(__file__).with_name("steps.txt").read_text("utf8").splitlines():
            if macro := re.match(r"\$(\w+) = (.*)", line):
                self.macros[macro[1]] = macro[2]
            elif heading := re.fullmatch(r"\[([\w ]+)\](?: x(\d+))?", line):
                needs, weight = set(heading[1].split()), int(heading[2] or 1)
            elif line and not line.startswith("#"):
                self.steps.append((needs, weight, line))

    def draw(self, rng, data, others, last):
        if isinstance(data, pd.DataFrame) and not has_axis(data) and rng.random() < 0.3:
            return self._on_a_column(rng, data, others, last)
        found = traits(data) | ({"last"} if last else set())
        _, weights, lines = zip(*(step for step in self.steps if step[0] <= found and ("axis" in step[0]) == ("axis" in found)))
        text = self._expand(rng, rng.choices(lines, weights)[0], data, {"other": rng.choice(others)})
        return re.sub(r"(?<=\()(, )+|(, )+(?=\)|, )", "", text)

    def _on_a_column(self, rng, data, others, last):
        """A step of a Series on one column. Assigning its result back exercises alignment."""
        label = rng.choice(list(data.columns))
        assigned = rng.random() < 0.7
        step = CURRENT.sub(f"d[{label!r}]", self.draw(rng, data[label], others, last and not assigned))
        return f"d.assign({rng.choice('zwx')}={step})" if assigned else step

    def _expand(self, rng, text, data, bound):
        while match := re.search(r"\$(?:\(|([A-Za-z]+)(\d?))", text):
            if not match[1]:
                parts, end = _alternatives(text, match.end())
                value = rng.choice(parts)
            elif match[1] in self.macros and not match[2]:
                value, end = f"$({self.macros[match[1]]})", match.end()
            else:
                name, end = match[0][1:], match.end()
                if name not in bound:
                    bound[name] = self._bind(rng, match[1], data, bound)
                value = bound[name]
            text = text[: match.start()] + value + text[end:]
        return text

    def _bind(self, rng, name, data, bound):
        if name in self.macros:
            return self._expand(rng, f"${name}", data, bound)
        index = index_of(data)
        if name == "texts":
            return repr([label_text(one) or "null" for one in data.columns])
        if name == "numbers":
            return repr(rng.sample(range(20), min(data.shape[1], 20)))
        if name == "rows":
            return repr(rng.sample(range(100), min(len(data), 100)))
        if name in KINDS or name == "nums":
            columns = [label for label, dtype in data.dtypes.items() if kind_of(dtype) in KINDS.get(name, KINDS["num"])]
            pool = [columns] * bool(columns) if name == "nums" else [label for label in columns if repr(label) not in bound.values()]
        else:
            pool = {
                "label": lambda: index,
                "outer": lambda: index.get_level_values(0),
                "inner": lambda: index.get_level_values(-1),
                "level": lambda: [*range(index.nlevels), *filter(None, index.names)],
                "column": lambda: data.columns,
                "top": lambda: data.columns.get_level_values(0),
                "bottom": lambda: data.columns.get_level_values(-1),
                "position": lambda: range(-len(index), len(index)),
                "value": lambda: data.array,
                "category": lambda: data.cat.categories,
            }[name]()
        if not len(pool):
            raise Unsuitable
        chosen = pool[rng.randrange(len(pool))]
        return repr(chosen) if name == "nums" else literal(chosen)
