import polars as pl
from peer import digest_polars, measure, settings

a, b = pl.read_parquet(settings["a"]), pl.read_parquet(settings["b"])
x = pl.col("x")


def last_labels():
    return pl.scan_parquet(settings["a"]).with_row_index().group_by("g").agg(pl.max("index")).sort("g").collect()


measure(
    {
        "cumsum": lambda: a.select(x.cum_sum()),
        "shift": lambda: a.select(x.shift()),
        "rolling": lambda: a.select(x.rolling_mean(7)),
        "rank": lambda: a.select(x.rank("min")),
        "group transform": lambda: a.select(x.mean().over("g")),
        "group cumsum": lambda: a.select(x.cum_sum().over("g")),
        "dropDuplicates": lambda: a.lazy().with_row_index().unique("key", keep="first", maintain_order=True).collect(),
        "sort, head": lambda: a.lazy().with_row_index().sort("x", "index").head(100).collect(),
        "align two frames": lambda: (a["x"] + b["x"]).to_frame(),
        "index: sequence": last_labels,
        "index: distributed-sequence": last_labels,
        "index: distributed": last_labels,
    },
    digest_polars,
)
