"""Records the public members of pandas' classes, for docs/coverage.md: npm run python -- scripts/coverage/pandas_members.py"""

import inspect
import json
from pathlib import Path

import pandas as pd
from pandas.api import typing

times = pd.Series(pd.to_datetime(["2024-01-01"]))
OWNERS = {
    "DataFrame": [pd.DataFrame],
    "Series": [pd.Series],
    "Index": [pd.Index],
    "MultiIndex": [pd.MultiIndex],
    "DatetimeIndex": [pd.DatetimeIndex],
    "DataFrameGroupBy": [typing.DataFrameGroupBy],
    "SeriesGroupBy": [typing.SeriesGroupBy],
    "Rolling": [typing.Rolling],
    "Expanding": [typing.Expanding],
    "Ewm": [typing.ExponentialMovingWindow],
    "Resampler": [typing.Resampler],
    "Series.str": [pd.Series.str],
    "Series.dt": [type(times.dt), type(times.diff().dt)],
    "Series.cat": [pd.Series.cat],
    "pt": [pd],
}


def public(owner):
    if inspect.ismodule(owner):
        return {name for name in owner.__all__ if not inspect.ismodule(getattr(owner, name))}
    inherited = set(dir(pd.Index)) if owner in (pd.MultiIndex, pd.DatetimeIndex) else set()
    return {name for name in dir(owner) if not name.startswith("_")} - inherited


members = {name: " ".join(sorted(set().union(*map(public, owners)))) for name, owners in OWNERS.items()}
Path(__file__).with_name("pandas-members.json").write_text(json.dumps({"version": pd.__version__, "members": members}, indent=2) + "\n")
