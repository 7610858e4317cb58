import os

import polars as pl
from peer import digest_complete, measure, settings

COLUMNS = ["at", "kind", "account", "x", "gappy"]
df, quotes = pl.read_parquet(settings["events"], columns=COLUMNS), pl.read_parquet(settings["quotes"])
x, gappy = pl.col("x"), pl.col("gappy")

measure(
    {
        "cumsum": lambda: df.select(x.cum_sum()),
        "cumsum by kind": lambda: df.select(x.cum_sum().over("kind")),
        "cummax by account": lambda: df.select(x.cum_max().over("account")),
        "cumcount by account": lambda: df.select(pl.int_range(pl.len()).over("account")),
        "shift": lambda: df.select(x.shift()),
        "diff by account": lambda: df.select(x.diff().over("account")),
        "pctChange": lambda: df.select(x.pct_change()),
        "ffill": lambda: df.select(gappy.forward_fill()),
        "ffill by account": lambda: df.select(gappy.forward_fill().over("account")),
        "bfill": lambda: df.select(gappy.backward_fill()),
        # pandas also fills a gap at the end.
        "interpolate": lambda: df.select(gappy.interpolate().forward_fill()),
        "rolling max": lambda: df.select(x.rolling_max(500)),
        "rolling median": lambda: df.select(x.rolling_median(50)),
        "rolling hour mean": lambda: df.select(x.rolling_mean_by("at", "1h")),
        "rolling std by kind": lambda: df.select(x.rolling_std(20).over("kind")),
        "expanding mean": lambda: df.select(x.cum_sum() / x.cum_count()),
        "ewm": lambda: df.select(x.ewm_mean(span=20)),
        "ewm by kind": lambda: df.select(x.ewm_mean(span=20).over("kind")),
        "mergeAsof by kind": lambda: df.select("at", "kind", "x").join_asof(quotes, on="at", by="kind", check_sortedness=False),
    },
    digest_complete,
)

TARGET = f"{settings['folder']}/features-{os.getpid()}.parquet"


def write_features():
    features = {"previous": x.shift(), "change": x.diff(), "total": x.cum_sum(), "recent": x.rolling_mean(20), "smooth": x.ewm_mean(span=20)}
    frame = pl.read_parquet(settings["events"], columns=COLUMNS)
    frame.with_columns(**{name: feature.over("kind") for name, feature in features.items()}).write_parquet(TARGET, compression="snappy")


measure({"five features to Parquet": write_features}, lambda _: digest_complete(pl.read_parquet(TARGET)), lambda _: os.remove(TARGET))
