import polars as pl
from peer import digest_polars, measure, settings


def totals(**options):
    return pl.scan_csv(settings["path"], **options).group_by("id1").agg(pl.sum("v1"), pl.mean("v3")).collect()


measure({"types from every row": lambda: totals(infer_schema_length=None), "quickest read": totals}, digest_polars)
