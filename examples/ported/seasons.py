"""The seasons of two cities' daily weather, and the days that broke them. seasons.ts is the same program in pintail."""

import numpy as np
import pandas as pd

weather = pd.read_csv("node_modules/vega-datasets/data/weather.csv", parse_dates=["date"])
weather = weather.assign(temp=(weather["temp_max"] + weather["temp_min"]) / 2)

monthly = weather.groupby(["location", pd.Grouper(key="date", freq="MS")])["temp"].mean()
rain = weather.pivot_table(index=pd.Grouper(key="date", freq="QE"), columns="location", values="precipitation", aggfunc="sum")

# A classical decomposition: a centred yearly mean, and each month's mean distance from it.
seattle = monthly.xs("Seattle", level="location")
trend = seattle.rolling(12, center=True).mean().rolling(2).mean().shift(-1)
detrended = seattle - trend
seasonal = detrended.groupby(detrended.index.month).transform("mean")
parts = pd.concat({"trend": trend, "seasonal": seasonal, "rest": detrended - seasonal}, axis=1).to_period("M")

calendar = seattle.groupby([seattle.index.year.rename("year"), seattle.index.month.rename("month")]).mean().unstack()
warmest_month = calendar.idxmax(axis=1)

daily = weather[weather["location"] == "New York"].set_index("date")["temp"]
usual = daily.ewm(span=30)
surprise = (daily - usual.mean().shift()) / usual.std().shift()
days = pd.DataFrame({"temp": daily, "surprise": surprise, "rank": daily.rolling(90).rank(pct=True)})
days = days.assign(kind=np.select([days["surprise"] > 2.5, days["surprise"] < -2.5], ["hot", "cold"], "usual"))
extremes = days[(days["kind"] != "usual") & (days.index.year > 2012)].sort_values("surprise", key=lambda s: s.abs(), ascending=False)
extremes = extremes.assign(reported=extremes.index + pd.offsets.BDay(1)).head(10)

results = {"rain": rain, "parts": parts, "calendar": calendar, "warmestMonth": warmest_month, "extremes": extremes}
