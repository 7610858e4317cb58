import pandas as pd
from peer import digest_pandas, measure, settings


def totals(**options):
    return pd.read_csv(settings["path"], engine="pyarrow", **options).groupby("id1").agg({"v1": "sum", "v3": "mean"})


measure({"types from every row": totals, "quickest read": lambda: totals(usecols=["id1", "v1", "v3"])}, digest_pandas)
