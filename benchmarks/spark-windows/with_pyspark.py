"""The same windows in pyspark.pandas, on the Spark Connect server that the setting `remote` names."""

import os
import shutil
import warnings

os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYARROW_IGNORE_TIMEZONE="1")
warnings.simplefilter("ignore")

import pyarrow.parquet as pq  # noqa: E402
import pyspark.pandas as ps  # noqa: E402
from peer import digest_pandas, measure, settings  # noqa: E402
from pyspark.sql import SparkSession  # noqa: E402

SparkSession.builder.config("spark.sql.ansi.enabled", False).remote(settings["remote"]).getOrCreate()
ps.set_option("compute.default_index_type", "distributed")
PATH = f"{settings['output']}/pyspark"

WINDOWS = {
    "cumsum": lambda frame: frame.x.cumsum(),
    "rolling": lambda frame: frame.x.rolling(10).mean(),
    # Its rank leaves the rows in the order of their values.
    "rank": lambda frame: frame.x.rank().sort_index(),
}


def queries_on(file):
    return {name: lambda window=window: window(ps.read_parquet(file)).to_frame("y").to_parquet(PATH) for name, window in WINDOWS.items()}


measure(
    queries_on(settings["files"]["timed"]),
    lambda _: digest_pandas(pq.read_table(PATH, columns=["y"]).to_pandas()),
    lambda _: shutil.rmtree(PATH),
    warm_ups=queries_on(settings["files"]["warmUp"]),
)
