// The functions of delivery-analysis.ts. They are a module of their own, so that they can run outside its thread and its process.

/** A good rating counts for more the more reviews stand behind it. */
export const score = (ratings, reviews) =>
  ratings.map((rating, i) => (rating === null ? null : (rating ** 2 * Math.log1p(reviews[i])) / 10));

/** Takings, discounted by 5% for each year of the vehicle's age. */
export const efficiency = (takings, years) => takings.map((total, i) => total / (1 + 0.05 * (2025 - years[i])));

export function weightedMean(values, weights) {
  let [total, weight] = [0, 0];
  for (const [i, value] of values.entries()) {
    if (value === null) continue;
    total += value * weights[i];
    weight += weights[i];
  }
  return weight > 0 ? total / weight : 0;
}

/** A count in which an order weighs half as much for every two weeks before the end, which is in milliseconds. */
export const recentCount = (times, [end]) =>
  times.reduce((sum, time) => sum + 0.5 ** ((end - time.getTime()) / 86_400_000 / 14), 0);

/** Plain JavaScript on one partition: tidy names, and each rating averaged with the next lower one in the partition. */
export function enrich(partition) {
  const rows = partition.toRecords();
  const ascending = rows.filter(({ rating }) => rating !== null).sort((a, b) => a.rating - b.rating);
  const smoothed = new Map(ascending.map((row, i) => [row, (row.rating + ascending[Math.max(0, i - 1)].rating) / 2]));
  return rows.map((row) => ({
    ...row,
    short_name: row.name.replace(/ Restaurant$/, ""),
    name_length: row.name.length,
    smoothed: smoothed.get(row) ?? null,
  }));
}
