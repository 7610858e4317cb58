import pandas as pd
from peer import digest_pandas, measure, settings

REPETITIVE = ["id4", "id5"] if settings["task"] == "join" else ["id1", "id2", "id3"]
loaded = {}
if settings["inMemory"]:
    loaded = {name: pd.read_parquet(path) for name, path in settings["files"].items()}
    for column in REPETITIVE:
        holders = [frame for frame in loaded.values() if column in frame]
        dtype = pd.CategoricalDtype(pd.concat([frame[column] for frame in holders]).unique())
        for frame in holders:
            frame[column] = frame[column].astype(dtype)


def table(name, columns=None):
    return loaded[name] if loaded else pd.read_parquet(settings["files"][name], columns=columns)


def by(keys, values):
    return table("x", keys + values).groupby(keys, as_index=False, sort=False, observed=True, dropna=False)


def top_two():
    x = table("x", ["id6", "v3"])[["id6", "v3"]].dropna(subset="v3")
    return x.sort_values("v3", ascending=False).groupby("id6", sort=False).head(2)


def r_squared():
    groups = table("x", ["id2", "id4", "v1", "v2"]).groupby(["id2", "id4"], sort=False, observed=True)
    return (groups[["v1", "v2"]].corr().iloc[0::2, 1] ** 2).rename("r2").reset_index()


IDS = ["id1", "id2", "id3", "id4", "id5", "id6"]
QUESTIONS = {
    "groupby": {
        "q1": lambda: by(["id1"], ["v1"]).agg({"v1": "sum"}),
        "q2": lambda: by(["id1", "id2"], ["v1"]).agg({"v1": "sum"}),
        "q3": lambda: by(["id3"], ["v1", "v3"]).agg({"v1": "sum", "v3": "mean"}),
        "q4": lambda: by(["id4"], ["v1", "v2", "v3"]).agg({"v1": "mean", "v2": "mean", "v3": "mean"}),
        "q5": lambda: by(["id6"], ["v1", "v2", "v3"]).agg({"v1": "sum", "v2": "sum", "v3": "sum"}),
        "q6": lambda: by(["id4", "id5"], ["v3"]).agg(v3_median=("v3", "median"), v3_std=("v3", "std")),
        "q7": lambda: by(["id3"], ["v1", "v2"]).agg({"v1": "max", "v2": "min"}).assign(spread=lambda d: d.v1 - d.v2)[["id3", "spread"]],
        "q8": top_two,
        "q9": r_squared,
        "q10": lambda: by(IDS, ["v1", "v3"]).agg(v3=("v3", "sum"), count=("v1", "size")),
    },
    "join": {
        "q1": lambda: table("x").merge(table("small"), on="id1"),
        "q2": lambda: table("x").merge(table("medium"), on="id2"),
        "q3": lambda: table("x").merge(table("medium"), on="id2", how="left"),
        "q4": lambda: table("x").merge(table("medium"), on="id5"),
        "q5": lambda: table("x").merge(table("big"), on="id3"),
    },
}

measure(QUESTIONS[settings["task"]], digest_pandas)
