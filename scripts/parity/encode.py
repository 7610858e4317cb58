"""pandas objects as the JSON that test/parity reads."""

import datetime
import decimal
import re

import numpy as np
import pandas as pd


def value(item):
    if isinstance(item, (list, tuple, np.ndarray, pd.api.extensions.ExtensionArray)):
        return [value(part) for part in item]
    if isinstance(item, dict):
        return {"object": {str(key): value(part) for key, part in item.items()}}
    if pd.isna(item):
        return None
    if isinstance(item, (np.datetime64, datetime.date)):
        moment = pd.Timestamp(item)
        moment = moment.tz_convert("UTC").tz_localize(None) if moment.tz else moment
        return {"date": moment.floor("ms").isoformat(timespec="milliseconds") + "Z"}
    if isinstance(item, (np.timedelta64, datetime.timedelta)):
        return pd.Timedelta(item) / pd.Timedelta(1, "ms")
    if isinstance(item, (bool, np.bool_)):
        return bool(item)
    if isinstance(item, (int, np.integer)):
        return int(item) if abs(int(item)) < 2**53 else {"bigint": str(item)}
    if isinstance(item, (float, np.floating, decimal.Decimal)):
        return float(item) if np.isfinite(float(item)) else {"number": "Infinity" if item > 0 else "-Infinity"}
    if isinstance(item, bytes):
        return {"bytes": item.hex()}
    return str(item)


def dtype_name(dtype):
    name = re.sub(r"\[(s|ms|us|ns)\]", "", str(dtype))
    name = re.sub(r"\[(s|ms|us|ns), ", "[", name)
    return {"string": "str", "boolean": "bool"}.get(name, name if "[" in name else name.lower())


def label(name):
    """Column labels are text, and levels are joined with an underscore."""
    if isinstance(name, tuple):
        return "_".join(label(part) or "null" for part in name if part != "")
    return None if name is None else "null" if pd.isna(name) else str(name)


def _object_dtype(values):
    present = [item for item in values if item is not None and item is not np.nan]
    if present and all(type(item) is datetime.date for item in present):
        return "date"
    if present and all(isinstance(item, decimal.Decimal) for item in present):
        return f"decimal(18,{max(-item.as_tuple().exponent for item in present)})"
    return None


def _input_column(name, values):
    spec = {"label": label(name), "dtype": dtype_name(values.dtype), "values": [value(item) for item in values]}
    if isinstance(values.dtype, pd.CategoricalDtype):
        categories = values.dtype.categories
        spec.update(dtype=dtype_name(categories.dtype), categories=value(list(categories)), ordered=bool(values.dtype.ordered))
    elif values.dtype == object:
        spec["dtype"] = _object_dtype(values)
    return spec


def _column_axis(columns):
    """The levels' names and the labels, unless the text labels say it all."""
    labels = value(list(columns))
    if columns.names == [None] and all(isinstance(one, str) for one in labels):
        return {}
    return {"columnAxis": [[label(name) for name in columns.names], labels]}


def input_spec(data):
    """Enough to build the same frame, Series or Index in pintail without using its verbs."""
    index = data if isinstance(data, pd.Index) else data.index
    plain = not isinstance(data, pd.Index) and index.name is None and index.equals(pd.RangeIndex(len(index))) and index.dtype == "int64"
    levels = [] if plain else [_input_column(name, index.get_level_values(i)) for i, name in enumerate(index.names)]
    if isinstance(data, pd.Index):
        return {"kind": "index", "columns": [], "index": levels}
    if isinstance(data, pd.Series):
        return {"kind": "series", "columns": [_input_column(data.name, data)], "index": levels}
    spec = {"kind": "frame", "columns": [_input_column(name, data[name]) for name in data], "index": levels}
    if _column_axis(data.columns) or data.columns.dtype not in ("str", "object") and len(data.columns):
        spec["columnLevels"] = [_input_column(name, data.columns.get_level_values(i)) for i, name in enumerate(data.columns.names)]
    return spec


def _level_dtypes(index):
    return [index.get_level_values(i).dtype for i in range(index.nlevels)]


def _labels(index):
    names = [label(name) for name in index.names]
    return {"indexNames": names, "indexDtypes": [dtype_name(dtype) for dtype in _level_dtypes(index)], "index": value(list(index))}


def _categories(index, dtypes):
    """For each index level and then each column, its categories and whether they are ordered. Nothing if none has any."""
    found = [
        [value(list(dtype.categories)), bool(dtype.ordered)] if isinstance(dtype, pd.CategoricalDtype) else None
        for dtype in [*_level_dtypes(index), *dtypes]
    ]
    return {"categories": found} if any(found) else {}


def answer(result):
    if isinstance(result, pd.DataFrame):
        columns = [result.iloc[:, i] for i in range(result.shape[1])]
        return {
            "kind": "frame",
            "columns": [label(name) for name in result.columns],
            **_column_axis(result.columns),
            "dtypes": [dtype_name(column.dtype) for column in columns],
            **_labels(result.index),
            "data": [value(list(column)) for column in columns],
            **_categories(result.index, result.dtypes),
        }
    if isinstance(result, pd.Series):
        return {
            "kind": "series",
            "name": label(result.name),
            "dtypes": [dtype_name(result.dtype)],
            **_labels(result.index),
            "data": [value(list(result))],
            **_categories(result.index, [result.dtype]),
        }
    if isinstance(result, pd.Index):
        return {"kind": "index", **_labels(result), **_categories(result, [])}
    if isinstance(result, (np.ndarray, pd.api.extensions.ExtensionArray)):
        return {"kind": "values", "data": value(result)}
    if isinstance(result, tuple) and any(isinstance(part, (pd.DataFrame, pd.Series, pd.Index, np.ndarray)) for part in result):
        return {"kind": "parts", "parts": [answer(part) for part in result]}
    return {"kind": "value", "data": value(result)}
