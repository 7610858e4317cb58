import os

import pandas as pd
from peer import digest_complete, measure, settings

COLUMNS = ["at", "kind", "account", "x", "gappy"]
df, quotes = pd.read_parquet(settings["events"], columns=COLUMNS), pd.read_parquet(settings["quotes"])
x, gappy, timed = df.x, df.gappy, df.set_index("at").x

measure(
    {
        "cumsum": lambda: x.cumsum(),
        "cumsum by kind": lambda: df.groupby("kind").x.cumsum(),
        "cummax by account": lambda: df.groupby("account").x.cummax(),
        "cumcount by account": lambda: df.groupby("account").cumcount(),
        "shift": lambda: x.shift(),
        "diff by account": lambda: df.groupby("account").x.diff(),
        "pctChange": lambda: x.pct_change(),
        "ffill": lambda: gappy.ffill(),
        "ffill by account": lambda: df.groupby("account").gappy.ffill(),
        "bfill": lambda: gappy.bfill(),
        "interpolate": lambda: gappy.interpolate(),
        "rolling max": lambda: x.rolling(500).max(),
        "rolling median": lambda: x.rolling(50).median(),
        "rolling hour mean": lambda: timed.rolling("1h").mean(),
        "rolling std by kind": lambda: df.groupby("kind").x.transform(lambda s: s.rolling(20).std()),
        "expanding mean": lambda: x.expanding().mean(),
        "ewm": lambda: x.ewm(span=20).mean(),
        "ewm by kind": lambda: df.groupby("kind").x.transform(lambda s: s.ewm(span=20).mean()),
        "mergeAsof by kind": lambda: pd.merge_asof(df[["at", "kind", "x"]], quotes, on="at", by="kind"),
    },
    digest_complete,
)

TARGET = f"{settings['folder']}/features-{os.getpid()}.parquet"


def write_features():
    frame = pd.read_parquet(settings["events"], columns=COLUMNS)
    values = frame.groupby("kind").x
    frame.assign(
        previous=values.shift(),
        change=values.diff(),
        total=values.cumsum(),
        recent=values.transform(lambda s: s.rolling(20).mean()),
        smooth=values.transform(lambda s: s.ewm(span=20).mean()),
    ).to_parquet(TARGET, index=False, compression="snappy")


measure({"five features to Parquet": write_features}, lambda _: digest_complete(pd.read_parquet(TARGET)), lambda _: os.remove(TARGET))
