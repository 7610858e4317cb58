"""pyspark.pandas in local mode, or on the Spark Connect server that the setting `remote` names."""

import os
import warnings
from pathlib import Path

os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYARROW_IGNORE_TIMEZONE="1")
warnings.simplefilter("ignore")

import pyspark.pandas as ps  # noqa: E402
from peer import measure, settings  # noqa: E402
from pyspark.sql import SparkSession, functions as F  # noqa: E402

builder = SparkSession.builder.config("spark.sql.shuffle.partitions", 2 * os.cpu_count()).config("spark.sql.ansi.enabled", False)
if "remote" in settings:
    spark = builder.remote(settings["remote"]).getOrCreate()
else:
    local = {"spark.driver.memory": "12g", "spark.ui.enabled": False, "spark.ui.showConsoleProgress": False, "spark.driver.host": "127.0.0.1", "spark.log.level": "ERROR"}
    spark = builder.master("local[*]").config(map=local).getOrCreate()
ps.set_option("compute.default_index_type", "distributed")


def materialised(frame):
    kept = frame.to_spark().cache()
    kept.count()
    return kept


def load(path):
    frame = spark.read.parquet(path)
    if settings["inMemory"]:
        frame = frame.cache()
    frame.groupBy("id1").count().collect()
    return frame.pandas_api()


def digest(frame):
    names = [name for name, dtype in frame.dtypes if dtype in ("int", "bigint", "double")]
    rows, *sums = frame.agg(F.count("*"), *(F.sum(F.col(name).cast("double")) for name in names)).first()
    return {"rows": rows, "sums": dict(zip(names, sums))}


def jvm_peak_mb():
    if "remote" in settings:
        return 0
    status = Path(f"/proc/{spark._jvm.java.lang.ProcessHandle.current().pid()}/status")
    return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024 if status.exists() else 0


t = {name: load(path) for name, path in settings["files"].items()}
x = t["x"]


def by(*keys):
    return x.groupby(list(keys), as_index=False, dropna=False)


def in_spark(keys, *aggregates):
    """pyspark.pandas has no exact median or grouped correlation that stays in the JVM, so its users drop to Spark."""
    return x.to_spark().groupBy(*keys).agg(*aggregates).pandas_api()


QUESTIONS = {
    "groupby": {
        "q1": lambda: by("id1").agg({"v1": "sum"}),
        "q2": lambda: by("id1", "id2").agg({"v1": "sum"}),
        "q3": lambda: by("id3").agg({"v1": "sum", "v3": "mean"}),
        "q4": lambda: by("id4").agg({"v1": "mean", "v2": "mean", "v3": "mean"}),
        "q5": lambda: by("id6").agg({"v1": "sum", "v2": "sum", "v3": "sum"}),
        "q6": lambda: in_spark(["id4", "id5"], F.median("v3").alias("v3_median"), F.stddev("v3").alias("v3_std")),
        "q7": lambda: by("id3").agg({"v1": "max", "v2": "min"}).assign(spread=lambda d: d.v1 - d.v2)[["id3", "spread"]],
        "q8": lambda: x[["id6", "v3"]].dropna(subset=["v3"]).sort_values("v3", ascending=False).groupby("id6").head(2),
        "q9": lambda: in_spark(["id2", "id4"], (F.corr("v1", "v2") ** 2).alias("r2")),
        "q10": lambda: by("id1", "id2", "id3", "id4", "id5", "id6").agg({"v3": "sum", "v1": "count"}).rename(columns={"v1": "count"}),
    },
    "join": {
        "q1": lambda: x.merge(t["small"], on="id1"),
        "q2": lambda: x.merge(t["medium"], on="id2"),
        "q3": lambda: x.merge(t["medium"], on="id2", how="left"),
        "q4": lambda: x.merge(t["medium"], on="id5"),
        "q5": lambda: x.merge(t["big"], on="id3"),
    },
}[settings["task"]]

measure({name: lambda question=question: materialised(question()) for name, question in QUESTIONS.items()}, digest, lambda frame: frame.unpersist(True), jvm_peak_mb)
