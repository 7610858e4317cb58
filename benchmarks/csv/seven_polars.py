import polars as pl
from peer import digest_complete, measure, settings


def read_and_ask():
    df = pl.read_csv(settings["path"], schema_overrides={"at": pl.Datetime})
    return [
        df.group_by("kind").agg(pl.mean("x"), pl.sum("quantity")).sort("kind").drop("kind"),
        df.group_by("account").agg(pl.sum("y")).top_k(10, by="y").sort("y", descending=True).drop("account"),
        df.group_by("note").len().top_k(10, by="len").sort("len", descending=True).drop("note"),
        df.filter(pl.col("x") > 900, pl.col("gappy").is_null()).group_by("kind").len().sort("kind").drop("kind"),
        df.group_by(pl.col("at").dt.month()).agg(pl.mean("gappy")).sort("at").drop("at"),
        df.group_by("kind").agg(pl.median("y")).sort("kind").drop("kind"),
        df.top_k(10, by=["x", "y"]).sort("x", "y", descending=True),
    ]


measure({"read and seven questions": read_and_ask}, digest_complete)
