import pandas as pd
from peer import digest_complete, measure, settings


def read_and_ask():
    df = pd.read_csv(settings["path"], engine="pyarrow", parse_dates=["at"])
    return [
        df.groupby("kind").agg({"x": "mean", "quantity": "sum"}),
        df.groupby("account").y.sum().nlargest(10),
        df.note.value_counts().head(10),
        df[(df.x > 900) & df.gappy.isna()].groupby("kind").size(),
        df.groupby(df["at"].dt.month).gappy.mean(),
        df.groupby("kind").y.median(),
        df.nlargest(10, ["x", "y"]),
    ]


measure({"read and seven questions": read_and_ask}, digest_complete)
