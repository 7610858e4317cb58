"""The inputs that every parity case can name, and the awkward shapes that are derived from them."""

import numpy as np
import pandas as pd

nan = np.nan

INPUTS = {
    "df": pd.DataFrame({
        "k": ["b", "a", None, "b", "a", "c", "b", "a"],
        "g": [2, 1, 1, 2, 2, 1, 1, 2],
        "i": [7, -9, 0, 4, 4, 12, -3, 5],
        "x": [1.5, nan, -2.25, 4.5, 4.5, 0, nan, 10.125],
        "y": [3, 2, nan, -1, 8, 2.5, 6, 0.5],
        "ok": [True, False, True, True, False, False, True, False],
    }),
    "num": pd.DataFrame(
        {"a": [3, 1, 4, 1, 5, 9], "b": [2.5, nan, -1, 8, nan, 0.5], "c": [10, 20, 10, 40, 30, 20]},
        index=pd.Index(list("uvwxyz"), name="row"),
    ),
    "other": pd.DataFrame({"a": [10, 20, 30], "d": [0.5, 1.5, nan]}, index=pd.Index(list("ztv"), name="row")),
    "dim": pd.DataFrame({"k": ["a", "b", "b", None, "z"], "label": ["one", "two", "deux", "none", "last"], "i": [1, 2, 3, 4, 5]}),
    "edge": pd.Series([2.5, -2.5, 4.5, 0, nan, np.inf, -7.5, 2.675, -np.inf], name="edge"),
    "big": pd.Series([2**53 + 1, 2**53 + 3, 5], name="big"),
    "dup": pd.Series([1, 2, 3, 4], name="dup", index=pd.Index(list("abab"), name="key")),
    "text": pd.Series(["  Hello World ", "grün", None, "", "a,b,,c", "Café 42", "aXa", "😀 ok", "007", "it's\tA-b"], name="text"),
    "ts": pd.DataFrame({
        "t": pd.to_datetime([
            "2023-12-31 23:30:00", "2024-01-01 00:00:00", "2024-01-01 13:45:30", "2024-01-04 08:00:00",
            "2024-02-29 12:00:00", "2024-03-31 00:30:00", "2024-03-31 22:30:00",
        ]),
        "v": [1, 2, nan, 4, 5, 6.5, 7],
        "k": list("ababbab"),
    }),
    "sales": pd.DataFrame({
        "state": ["FL", "FL", "CA", "CA", "CA", "NY"],
        "year": [2023, 2024, 2023, 2024, 2024, 2023],
        "item": list("pqpqpq"),
        "price": [8, 12, 16, 20, 18, 11],
    }),
}


def _all_missing(value):
    """Only dtypes that can hold a gap in pandas are blanked, so that no dtype changes."""
    def blank(column):
        return column if column.dtype.kind in "iub" else column.where(np.zeros(len(column), dtype=bool))

    return blank(value) if isinstance(value, pd.Series) else value.assign(**{name: blank(value[name]) for name in value})


def _repeated_index(value):
    return value.set_axis(value.index[[i // 2 for i in range(len(value))]])


def _two_levels(value):
    outer = ["q" if i % 3 == 0 else "p" for i in range(len(value))]
    return value.set_axis(pd.MultiIndex.from_arrays([outer, value.index], names=["outer", "inner"]))


SHAPES = {
    "empty": lambda value: value.iloc[:0],
    "one": lambda value: value.iloc[:1],
    "missing": _all_missing,
    "dup": _repeated_index,
    "multi": _two_levels,
}
