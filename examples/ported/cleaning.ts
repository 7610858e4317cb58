// Cleans a list of films with numbers for titles, dates a century out, and gaps. cleaning.py is the same program in pandas.
import * as pt from "pintail";

const raw = await pt.readJson("node_modules/vega-datasets/data/movies.json", { dtype: { Title: "string" } });
const missing = raw.isna().mean().sortValues({ ascending: false }).round(3);

const filled = await raw.dropna({ thresh: Math.floor((await raw.len()) / 2), axis: 1 });
const named = filled.rename({ columns: (name) => name.toLowerCase().replaceAll(" ", "_") });
const known = named.dropna({ subset: ["title", "production_budget"] });

// The file is from 2011, and its oldest films had two-digit years.
const released = pt.toDatetime(known.col("release_date"), { format: "%b %d %Y" });
const mended = known.assign({
  title: known.col("title").str.strip().str.replace("^(.*), (The|A|An)$", "\\2 \\1", { regex: true }),
  released: released.mask(released.dt.year.gt(2011), released.sub(pt.dateOffset({ years: 100 }))),
  rated: known.col("mpaa_rating").replace({ Open: "Not Rated" }).fillna("Not Rated"),
  genre: known.col("major_genre").fillna("Unknown"),
  gross: known.col("worldwide_gross").where(known.col("worldwide_gross").gt(0)),
});
const latest = mended.sortValues("released").dropDuplicates("title", { keep: "last" });
const films = latest.assign({
  score: latest.col("imdb_rating").fillna(latest.groupby("genre").col("imdb_rating").transform("median")),
  outcome: pt.where(latest.col("gross").ge(latest.col("production_budget").mul(2)), "hit", "miss"),
  budget: pt.cut(latest.col("production_budget"), [0, 1e7, 5e7, Infinity], { labels: ["small", "medium", "large"] }),
});

const clean = films.select(["title", "released", "rated", "genre", "budget", "score", "outcome"]);
const first = clean.sortValues("title", { key: (s) => s.str.lower() }).head(25);
const foreign = clean.loc(clean.col("title").str.isascii().not(), "title");
const hits = await pt.crosstab(clean.col("budget"), clean.col("outcome"), { normalize: "index" });
const decades = clean.groupby([clean.col("released").dt.year.floordiv(10).mul(10), "rated"]);
const byDecade = (await decades.col("score").mean().unstack(0)).round(2);

export const results = { missing, first, foreign, hits, byDecade };
