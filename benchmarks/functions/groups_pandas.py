import pandas as pd
from peer import digest_pandas, measure, settings

groups = pd.read_parquet(settings["file"]).groupby("k")

measure(
    {
        "a value a group": lambda: groups.apply(lambda g: (g.rating * g.reviews).sum() / g.reviews.sum()).to_frame("weighted"),
        "rows for each group": lambda: groups.apply(lambda g: g.rating - g.rating.mean()).to_frame("rating"),
    },
    digest_pandas,
)
