import pandas as pd
from peer import digest_pandas, measure, settings

a, b = pd.read_parquet(settings["a"]), pd.read_parquet(settings["b"])


def last_labels():
    return pd.read_parquet(settings["a"], columns=["g"]).reset_index().groupby("g").agg({"index": "max"})


measure(
    {
        "cumsum": lambda: a.x.cumsum(),
        "shift": lambda: a.x.shift(),
        "rolling": lambda: a.x.rolling(7).mean(),
        "rank": lambda: a.x.rank(method="min"),
        "group transform": lambda: a.groupby("g").x.transform("mean"),
        "group cumsum": lambda: a.groupby("g").x.cumsum(),
        "dropDuplicates": lambda: a.drop_duplicates("key"),
        "sort, head": lambda: a.sort_values("x", kind="stable").head(100),
        "align two frames": lambda: a.x + b.x,
        "index: sequence": last_labels,
        "index: distributed-sequence": last_labels,
        "index: distributed": last_labels,
    },
    lambda result: digest_pandas(pd.DataFrame(result)),
)
