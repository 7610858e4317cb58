import polars as pl
from peer import digest_polars, measure, settings

measure({"read, group by": lambda: pl.scan_csv(settings["path"]).group_by("id1").agg(pl.sum("v1"), pl.mean("v3")).collect()}, digest_polars)
