import polars as pl
from peer import digest_polars, measure, settings

REPETITIVE = ["id4", "id5"] if settings["task"] == "join" else ["id1", "id2", "id3"]


def load(path):
    if not settings["inMemory"]:
        return pl.scan_parquet(path)
    frame = pl.read_parquet(path)
    return frame.with_columns(pl.col(name).cast(pl.Categorical) for name in REPETITIVE if name in frame.columns).lazy()


t = {name: load(path) for name, path in settings["files"].items()}
x = t["x"]
QUESTIONS = {
    "groupby": {
        "q1": lambda: x.group_by("id1").agg(pl.sum("v1")),
        "q2": lambda: x.group_by("id1", "id2").agg(pl.sum("v1")),
        "q3": lambda: x.group_by("id3").agg(pl.sum("v1"), pl.mean("v3")),
        "q4": lambda: x.group_by("id4").agg(pl.mean("v1", "v2", "v3")),
        "q5": lambda: x.group_by("id6").agg(pl.sum("v1", "v2", "v3")),
        "q6": lambda: x.group_by("id4", "id5").agg(v3_median=pl.median("v3"), v3_std=pl.std("v3")),
        "q7": lambda: x.group_by("id3").agg(spread=pl.max("v1") - pl.min("v2")),
        "q8": lambda: x.drop_nulls("v3").group_by("id6").agg(pl.col("v3").top_k(2)).explode("v3"),
        "q9": lambda: x.group_by("id2", "id4").agg(r2=pl.corr("v1", "v2") ** 2),
        "q10": lambda: x.group_by("id1", "id2", "id3", "id4", "id5", "id6").agg(pl.sum("v3"), count=pl.len()),
    },
    "join": {
        "q1": lambda: x.join(t["small"], on="id1"),
        "q2": lambda: x.join(t["medium"], on="id2"),
        "q3": lambda: x.join(t["medium"], on="id2", how="left"),
        "q4": lambda: x.join(t["medium"], on="id5"),
        "q5": lambda: x.join(t["big"], on="id3"),
    },
}[settings["task"]]

measure({name: lambda question=question: question().collect() for name, question in QUESTIONS.items()}, digest_polars)
