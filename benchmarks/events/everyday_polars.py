from itertools import combinations

import polars as pl
from peer import digest_complete, measure, settings

df, accounts, stamps = (pl.read_parquet(settings[name]) for name in ("events", "accounts", "stamps"))
NUMBERS = ["x", "y", "quantity", "gappy"]
x, note = pl.col("x"), pl.col("note")

# Polars has no index, so the labels that pandas holds in one are dropped after the work is done.


def corr():
    """DataFrame.corr does not skip missing values."""
    pairs = df.select(pl.corr(a, b).alias(f"{a} {b}") for a, b in combinations(NUMBERS, 2)).row(0, named=True)
    return pl.DataFrame({a: [pairs.get(f"{a} {b}", pairs.get(f"{b} {a}", 1.0)) for b in NUMBERS] for a in NUMBERS})


def pivot_table():
    means = df.group_by("account", "kind").agg(x.mean())
    return means.pivot("kind", index="account", values="x", sort_columns=True).sort("account").drop("account")


def qcut():
    """Series.qcut gives a categorical, and the job asks for the bins' numbers."""
    edges = df.select(x.quantile(i / 10, "linear").alias(str(i)) for i in range(1, 10)).row(0)
    return pl.Series(edges).search_sorted(df["x"], side="left")


measure(
    {
        "assign": lambda: df.with_columns(product=x * pl.col("y")),
        "merge": lambda: df.join(accounts, on="account", how="left", maintain_order="left"),
        "describe": lambda: df.select(NUMBERS).describe(interpolation="linear").filter(pl.col("statistic") != "null_count").drop("statistic"),
        "corr": corr,
        "valueCounts": lambda: df["note"].value_counts(sort=True, parallel=True).drop("note"),
        "group rank": lambda: df.select(x.rank().over("account")),
        "group z-score": lambda: df.select((x - x.mean().over("account")) / x.std().over("account")),
        "duplicated": lambda: df.select(~pl.struct("account", "kind").is_first_distinct()),
        "sort": lambda: df.sort("x", maintain_order=True),
        "pivotTable": pivot_table,
        "resample": lambda: df.group_by_dynamic("at", every="1h").agg(x.mean()).drop("at"),
        "qcut": qcut,
        "str.lower": lambda: df.select(note.str.to_lowercase()),
        "str.extract": lambda: df.select(note.str.extract_groups(r"(\d+) of (\d+)")).unnest("note"),
        "toDatetime": lambda: stamps.select(pl.col("stamp").str.to_datetime()),
        "time zone hour": lambda: df.select(pl.col("at").dt.replace_time_zone("UTC").dt.convert_time_zone("Europe/Berlin").dt.hour()),
    },
    digest_complete,
)
