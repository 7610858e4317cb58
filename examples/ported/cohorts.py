"""Do airports that report a bird strike go on reporting them? cohorts.ts is the same program in pintail."""

import pandas as pd

strikes = pd.read_csv("node_modules/vega-datasets/data/birdstrikes.csv", parse_dates=["Flight Date"])
strikes = strikes.rename(columns={"Airport Name": "airport", "Aircraft Airline Operator": "operator"})
strikes = strikes.assign(year=strikes["Flight Date"].dt.to_period("Y"))

# A station is one operator at one airport. Its cohort is the year of its first report.
strikes = strikes.assign(
    station=strikes["operator"] + " at " + strikes["airport"],
    cohort=strikes.groupby(["operator", "airport"])["year"].transform("min"),
)
strikes = strikes.assign(age=strikes["year"].dt.year - strikes["cohort"].dt.year)

active = strikes.groupby(["cohort", "age"])["station"].nunique().unstack()
retention = active.div(active[0], axis=0).round(3)
curve = retention.mean().rename("share")
best_age = retention.drop(columns=0).dropna(how="all").idxmax(axis=1)
long_form = retention.stack().dropna().rename("share").reset_index().sort_values(["age", "cohort"], ascending=[False, True])

costs = strikes.groupby("cohort")[["Cost Repair", "Cost Other"]].agg(["sum", "max"])
totals = costs.xs("sum", axis=1, level=1)

results = {"retention": retention, "curve": curve, "bestAge": best_age, "longForm": long_form, "totals": totals}
