"""Records pandas' answers for examples/delivery-analysis.ts: npm run python -- scripts/examples/delivery.py"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "scripts/parity"))
from encode import answer  # noqa: E402

# The example writes the files; every table below is computed here.
with tempfile.TemporaryDirectory() as folder:
    subprocess.run(["node", "scripts/run-ts.mjs", "examples/delivery.ts", folder], cwd=ROOT, check=True, stdout=subprocess.DEVNULL)
    restaurants, drivers, orders = (
        pd.read_json(Path(folder) / f"{name}.jsonl", lines=True, precise_float=True) for name in ["restaurants", "drivers", "orders"]
    )
orders["placed"] = pd.to_datetime(orders.placed)


def enrich(part):
    return part.assign(
        short_name=part.name.str.replace(r" Restaurant$", "", regex=True),
        name_length=part.name.str.len(),
        smoothed=part.rating.dropna().sort_values(kind="stable").rolling(2, min_periods=1).mean(),
    )


def summarise(group):
    weighted = (group.rating * group.reviews).sum() / group.reviews[group.rating.notna()].sum()
    return pd.Series({"weighted": weighted, "plain": group.rating.mean()})


def recent_count(times):
    return (0.5 ** ((pd.Timestamp("2025-03-17") - times) / pd.Timedelta(days=14))).sum()


takings = {"orders": ("order_id", "count"), "takings": ("amount", "sum")}
partitions = [part for _, part in restaurants.groupby(np.arange(len(restaurants)) * 4 // len(restaurants))]
by_cuisine = restaurants.groupby("cuisine")
praised = restaurants.loc[restaurants.rating > 4, ["name", "cuisine"]]
joined = orders.merge(restaurants, left_on="restaurant_key", right_on="licence").merge(drivers, left_on="driver_key", right_on="permit")

results = {
    "sizes": pd.Series({
        "restaurants": len(restaurants), "drivers": len(drivers), "orders": len(orders), "praised": len(praised),
        "partitions": 1, "repartitioned": len(partitions),
    }),
    "bestRated": restaurants.nlargest(10, "rating")[["name", "rating"]]
    .sort_values("rating", kind="stable")
    .assign(rolling=lambda d: d.rating.rolling(3).mean()),
    "enriched": pd.concat(map(enrich, partitions))[["name", "short_name", "name_length", "rating", "smoothed"]],
    "scored": restaurants.assign(score=restaurants.rating**2 * np.log1p(restaurants.reviews) / 10)
    .nlargest(10, "score")[["name", "rating", "reviews", "score"]],
    "cuisines": by_cuisine.apply(summarise).assign(reviews=by_cuisine.reviews.sum()).sort_values("weighted", ascending=False),
    "ranking": restaurants.sort_values("rating", ascending=False, kind="stable").reset_index(drop=True)[["name", "rating"]].head(10),
    "praised": praised,
    "monthly": orders.assign(year=orders.placed.dt.year, month=orders.placed.dt.month)
    .groupby(["year", "month"], as_index=False)
    .agg(**takings),
    "daily": orders.groupby(orders.placed.dt.floor("D"))
    .agg(**takings)
    .assign(weekly=lambda d: d.takings.rolling(7, min_periods=1).mean()),
    "topDrivers": joined.groupby(["driver_id", "driver", "vehicle", "vehicle_year"], as_index=False)
    .agg(**takings)
    .assign(efficiency=lambda d: d.takings / (1 + 0.05 * (2025 - d.vehicle_year)))
    .nlargest(10, "efficiency"),
    "performance": joined.groupby(["restaurant_id", "name", "cuisine", "city"], as_index=False)
    .agg(**takings, rating=("rating", "first"), recent=("placed", recent_count))
    .assign(rank=lambda d: d.groupby("cuisine").takings.rank(method="dense", ascending=False))
    .sort_values("takings", ascending=False, kind="stable"),
}
(ROOT / "fixtures/examples/delivery.json").write_text(json.dumps({name: answer(result) for name, result in results.items()}) + "\n")
