"""Cleans a list of films with numbers for titles, dates a century out, and gaps. cleaning.ts is the same program in pintail."""

import numpy as np
import pandas as pd

raw = pd.read_json("node_modules/vega-datasets/data/movies.json", dtype={"Title": "string"})
missing = raw.isna().mean().sort_values(ascending=False, kind="stable").round(3)

films = raw.dropna(thresh=len(raw) // 2, axis=1).rename(columns=lambda name: name.lower().replace(" ", "_"))
films = films.dropna(subset=["title", "production_budget"])

# The file is from 2011, and its oldest films had two-digit years.
released = pd.to_datetime(films["release_date"], format="%b %d %Y")
films = films.assign(
    title=films["title"].str.strip().str.replace(r"^(.*), (The|A|An)$", r"\2 \1", regex=True),
    released=released.mask(released.dt.year > 2011, released - pd.DateOffset(years=100)),
    rated=films["mpaa_rating"].replace({"Open": "Not Rated"}).fillna("Not Rated"),
    genre=films["major_genre"].fillna("Unknown"),
    gross=films["worldwide_gross"].where(films["worldwide_gross"] > 0),
)
films = films.sort_values("released", kind="stable").drop_duplicates("title", keep="last")
films = films.assign(
    score=films["imdb_rating"].fillna(films.groupby("genre")["imdb_rating"].transform("median")),
    outcome=np.where(films["gross"] >= 2 * films["production_budget"], "hit", "miss"),
    budget=pd.cut(films["production_budget"], [0, 1e7, 5e7, np.inf], labels=["small", "medium", "large"]),
)

clean = films[["title", "released", "rated", "genre", "budget", "score", "outcome"]]
first = clean.sort_values("title", key=lambda s: s.str.lower(), kind="stable").head(25)
foreign = clean.loc[~clean["title"].str.isascii(), "title"]
hits = pd.crosstab(clean["budget"], clean["outcome"], normalize="index")
by_decade = clean.groupby([clean["released"].dt.year // 10 * 10, "rated"])["score"].mean().unstack(0).round(2)

results = {"missing": missing, "first": first, "foreign": foreign, "hits": hits, "byDecade": by_decade}
