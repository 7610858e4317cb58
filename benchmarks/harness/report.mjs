export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const geometricMean = (values) => Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

const close = (a, b) => Math.abs(a - b) <= 1e-6 * Math.max(1, Math.abs(a), Math.abs(b));

/** Why two digests differ; null if they agree. They must share at least one column. */
export function disagreement(ours, theirs) {
  if (ours.rows !== theirs.rows) return `${ours.rows} rows against ${theirs.rows}`;
  const shared = Object.keys(ours.sums).filter((name) => name in theirs.sums);
  if (!shared.length && Object.keys(theirs.sums).length) return "no column in common";
  const different = shared.find((name) => !close(ours.sums[name], theirs.sums[name]));
  return different ? `${different} sums to ${ours.sums[different]} against ${theirs.sums[different]}` : null;
}

/** Medians by peer and query, and the geometric mean of the first peer's time over each other's. */
export function summarise(runs) {
  const medians = Object.fromEntries(
    Object.entries(runs).map(([peer, { queries }]) => [
      peer,
      Object.fromEntries(Object.entries(queries).map(([query, { times }]) => [query, median(times)])),
    ]),
  );
  const [ours] = Object.values(medians);
  const ratiosTo = (theirs) =>
    Object.keys(theirs)
      .filter((query) => query in ours)
      .map((query) => ours[query] / theirs[query]);
  const ratios = Object.entries(medians)
    .slice(1)
    .map(([peer, theirs]) => [peer, { mean: geometricMean(ratiosTo(theirs)), worst: Math.max(...ratiosTo(theirs)) }]);
  return {
    medians,
    ratios: Object.fromEntries(ratios),
    peakMb: Object.fromEntries(Object.entries(runs).map(([peer, { peakMb }]) => [peer, peakMb])),
  };
}

export const milliseconds = (time) => (time < 10 ? time.toFixed(2) : time.toFixed(0));

export function formatTable(rows) {
  const widths = rows[0].map((_, i) => Math.max(...rows.map((row) => row[i].length)));
  return rows.map((row) => row.map((cell, i) => (i ? cell.padStart(widths[i]) : cell.padEnd(widths[i]))).join("  ")).join("\n");
}

export function formatSummary({ medians, ratios, peakMb }) {
  const peers = Object.keys(medians);
  const [first] = peers;
  const cell = (peer, query) => {
    const time = medians[peer][query];
    if (time === undefined) return "-";
    return peer === first ? milliseconds(time) : `${milliseconds(time)} (${(medians[first][query] / time).toFixed(2)})`;
  };
  return formatTable([
    [`median ms (${first} / peer)`, ...peers],
    ...Object.keys(medians[first]).map((query) => [query, ...peers.map((peer) => cell(peer, query))]),
    ["geometric mean of ratios", ...peers.map((peer) => ratios[peer]?.mean.toFixed(2) ?? "")],
    ["peak memory, MB", ...peers.map((peer) => peakMb[peer]?.toFixed(0) ?? "-")],
  ]);
}
