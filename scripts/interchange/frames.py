"""The pandas frames that go to pintail and back."""

import datetime as dt
from decimal import Decimal

import numpy as np
import pandas as pd

TIMES = pd.to_datetime(["2024-03-31 00:30", "2024-03-31 01:30:00.000001", None], format="ISO8601", utc=True)
SIZES = pd.Categorical(["large", None, "small"], ["small", "unused", "large"], ordered=True)
PLAIN = pd.DataFrame({"n": [3, 1, 2], "text": ["é", None, ""]})

FRAMES = {
    "default": PLAIN,
    "range": PLAIN.set_axis(pd.RangeIndex(10, 4, -2, name="r")),
    "unnamed": PLAIN.set_axis([7, 7, 2]),
    "named": PLAIN.set_axis(pd.Index(["b", "a", None], name="key")),
    "named-as-a-column": PLAIN.set_axis(pd.Index([0.5, 1.5, 2.5], name="n")),
    "levels": PLAIN.set_axis(pd.MultiIndex.from_arrays([["x", "x", "y"], [2, 1, 1], TIMES.tz_convert("Asia/Tokyo")], names=["a", None, "t"])),
    "category-index": PLAIN.set_axis(pd.CategoricalIndex(SIZES, name="size")),
    "categories": pd.DataFrame({"size": SIZES, "kind": pd.Categorical(["a", "z", "a"], ["z", "a"]), "code": pd.Categorical([5, 3, 5], [5, 3])}),
    "times": pd.DataFrame(
        {
            "berlin": TIMES.tz_convert("Europe/Berlin"),
            "fixed": TIMES.tz_convert(dt.timezone(dt.timedelta(hours=5, minutes=30))),
            "utc": TIMES.as_unit("ns"),
            "naive": TIMES.tz_localize(None),
            "nanos": pd.to_datetime([1, -1, 1_700_000_000_123_456_789]),
            "day": [dt.date(1969, 12, 31), None, dt.date(2024, 2, 29)],
            "seconds": pd.to_timedelta([90, None, -1], unit="s").as_unit("s"),
            "span": pd.to_timedelta([1500, None, -2000], unit="us").as_unit("ns"),
        }
    ),
    "periods": pd.DataFrame(
        {
            "month": pd.PeriodIndex(["2024-03", None, "1969-12"], freq="M"),
            "week": pd.PeriodIndex(["2024-03-04", "1969-12-30", None], freq="W-FRI"),
            "slot": pd.PeriodIndex(["2024-03-04 10:15", None, "1969-12-30"], freq="15min"),
        }
    ).set_axis(pd.period_range("2024Q4", periods=3, freq="Q-MAR", name="quarter")),
    "values": pd.DataFrame(
        {
            "x": np.array([-128, 0, 127], "int8"),
            "X": np.array([0, 1, 2**64 - 1], "uint64"),
            "": np.array([0.5, np.nan, np.inf], "float32"),
            "flag": [True, False, True],
            "bytes": [b"\x00\xff", None, b""],
            "money": [Decimal("1.25"), None, Decimal("-300.00")],
            "items": [["a", None], None, []],
            "point": [{"a": 1.5, "b": "u"}, None, {"a": None, "b": "v"}],
        }
    ),
    "empty": PLAIN.assign(size=SIZES).set_index("text").iloc[:0],
}
