import pandas as pd
from peer import digest_complete, measure, settings

df, accounts, stamps = (pd.read_parquet(settings[name]) for name in ("events", "accounts", "stamps"))
numbers = df[["x", "y", "quantity", "gappy"]]


def z_score():
    groups = df.groupby("account").x
    return (df.x - groups.transform("mean")) / groups.transform("std")


measure(
    {
        "assign": lambda: df.assign(product=df.x * df.y),
        "merge": lambda: df.merge(accounts, on="account", how="left"),
        "describe": lambda: numbers.describe(),
        "corr": lambda: numbers.corr(),
        "valueCounts": lambda: df.note.value_counts(),
        "group rank": lambda: df.groupby("account").x.rank(),
        "group z-score": z_score,
        "duplicated": lambda: df.duplicated(["account", "kind"]),
        # Every peer's sort is stable, so that ties have one right order.
        "sort": lambda: df.sort_values("x", kind="stable"),
        "pivotTable": lambda: df.pivot_table(index="account", columns="kind", values="x"),
        "resample": lambda: df.resample("1h", on="at").x.mean(),
        "qcut": lambda: pd.qcut(df.x, 10, labels=False),
        "str.lower": lambda: df.note.str.lower(),
        "str.extract": lambda: df.note.str.extract(r"(\d+) of (\d+)"),
        "toDatetime": lambda: pd.to_datetime(stamps.stamp),
        "time zone hour": lambda: df["at"].dt.tz_localize("UTC").dt.tz_convert("Europe/Berlin").dt.hour,
    },
    digest_complete,
)
