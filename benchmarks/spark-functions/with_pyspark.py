"""The functions of functions.mjs, through pyspark.pandas' apply_batch."""

import os
import warnings

os.environ.update(PYARROW_IGNORE_TIMEZONE="1")
warnings.simplefilter("ignore")

import numpy as np  # noqa: E402
import pandas as pd  # noqa: E402
import pyspark.pandas as ps  # noqa: E402
from peer import measure, settings  # noqa: E402
from pyspark.sql import SparkSession, functions as F  # noqa: E402

spark = SparkSession.builder.config("spark.sql.ansi.enabled", False).remote(settings["remote"]).getOrCreate()
# The cheapest index. With the default one, Spark would also number the rows.
ps.set_option("compute.default_index_type", "distributed")


def numbers(batch) -> ps.DataFrame["y":float]:
    return pd.DataFrame({"y": np.log1p(batch["v3"]) * batch["v1"]})


def text(batch) -> ps.DataFrame["y":int]:
    # NumPy needs no loop over the rows, since the texts are all as long.
    digits = batch["id3"].to_numpy().astype("S").view(np.uint8).reshape(len(batch), -1)[:, 2:] - 48
    digits[:, 1::2] *= 2
    return pd.DataFrame({"y": np.where(digits > 9, digits - 9, digits).sum(axis=1, dtype=np.int64) % 10})


QUERIES = {"numbers": (["v1", "v3"], numbers), "text": (["id3"], text)}


def queries_on(path):
    frame = spark.read.parquet(path).pandas_api()

    def run(columns, function):
        return frame[columns].pandas_on_spark.apply_batch(function).to_spark().agg(F.count("y"), F.sum("y")).first()

    return {name: lambda query=query: run(*query) for name, query in QUERIES.items()}


measure(queries_on(settings["file"]), lambda row: {"rows": row[0], "sums": {"y": row[1]}}, warm_ups=queries_on(settings["warmUpFile"]))
