import pandas as pd
from peer import digest_pandas, measure, settings


def run():
    return pd.read_csv(settings["path"], engine="pyarrow", usecols=["id1", "v1", "v3"]).groupby("id1").agg({"v1": "sum", "v3": "mean"})


measure({"read, group by": run}, digest_pandas)
