"""Records pandas' answers for examples/flights-analysis.ts: npm run python -- scripts/examples/flights.py"""

import json
import sys
from pathlib import Path

import pandas as pd

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "scripts/parity"))
from encode import answer  # noqa: E402

DATA = ROOT / "node_modules/vega-datasets/data"
flights = pd.read_parquet(DATA / "flights-3m.parquet")
airports = pd.read_csv(DATA / "airports.csv")

busy = (
    flights.assign(late=flights.delay > 15)
    .groupby("origin", as_index=False)
    .agg(flights=("delay", "count"), meanDelay=("delay", "mean"), lateShare=("late", "mean"))
    .loc[lambda d: d.flights >= 1000]
    .merge(airports[["iata", "name", "state"]], left_on="origin", right_on="iata")
    .set_index("origin")
)
ranked = busy.assign(rank=busy.groupby("state").meanDelay.rank(method="min", ascending=False))
daily = flights.groupby(flights.date.dt.date).agg(meanDelay=("delay", "mean"))

by_airport = flights[["date", "origin", "delay"]].groupby("origin")
features = flights[["date", "origin", "delay"]].assign(
    previousDelay=by_airport.delay.shift(),
    lastHour=by_airport.rolling("1h", on="date").mean().delay.droplevel(0),
    trend=by_airport.delay.ewm(span=20).mean().droplevel(0),
)

results = {
    "worst": busy.nlargest(10, "meanDelay")[["name", "flights", "meanDelay", "lateShare"]],
    "rankInState": ranked.nlargest(10, "meanDelay")[["state", "meanDelay", "rank"]],
    "daily": daily.assign(weekly=daily.meanDelay.rolling(7).mean()),
    "features": features.iloc[::30_011],
}
(ROOT / "fixtures/examples/flights.json").write_text(json.dumps({name: answer(result) for name, result in results.items()}) + "\n")
