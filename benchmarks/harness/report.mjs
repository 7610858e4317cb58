export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const geometricMean = (values) => Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

const close = (a, b) => Math.abs(a - b) <= 1e-6 * Math.max(1, Math.abs(a), Math.abs(b));

/** Why two digests differ; null if they agree. They must share at least one column, or every one if they are `complete`. */
function disagreement(ours, theirs) {
  if (ours.rows !== theirs.rows) return `${ours.rows} rows against ${theirs.rows}`;
  const [ourNames, theirNames] = [ours, theirs].map(({ sums }) => Object.keys(sums));
  if (ours.complete && `${ourNames}` !== `${theirNames}`) return `columns ${ourNames} against ${theirNames}`;
  const shared = ourNames.filter((name) => name in theirs.sums);
  if (!shared.length && theirNames.length) return "no column in common";
  const different = shared.find((name) => !close(ours.sums[name], theirs.sums[name]));
  return different ? `column ${different} sums to ${ours.sums[different]} against ${theirs.sums[different]}` : null;
}

/** A line for each answer that differs from that of the peer `ours`. */
export function disagreements(runs, ours) {
  return Object.entries(runs).flatMap(([peer, { queries }]) =>
    Object.entries(queries).flatMap(([query, { answer }]) => {
      const problem = runs[ours].queries[query] && disagreement(runs[ours].queries[query].answer, answer);
      return problem ? [`${peer} disagrees with ${ours} on ${query}: ${problem}`] : [];
    }),
  );
}

/**
 * Medians by peer and query, and the first peer's time over each other's: the geometric mean and the worst query's.
 * `variants` are peers that are pintail used another way, which get ratios of their own.
 */
export function summarise(runs, variants = []) {
  const medians = Object.fromEntries(
    Object.entries(runs).map(([peer, { queries }]) => [
      peer,
      Object.fromEntries(Object.entries(queries).map(([query, { times }]) => [query, median(times)])),
    ]),
  );
  const [first, ...rest] = Object.keys(medians);
  const compare = (ours, theirs) => {
    const each = Object.keys(theirs)
      .filter((query) => query in ours)
      .map((query) => ours[query] / theirs[query]);
    return { mean: geometricMean(each), worst: Math.max(...each) };
  };
  const others = rest.filter((peer) => !variants.includes(peer));
  const ratiosOf = (ours) => Object.fromEntries(others.map((peer) => [peer, compare(medians[ours], medians[peer])]));
  return {
    medians,
    ratios: ratiosOf(first),
    variants: Object.fromEntries(variants.map((name) => [name, ratiosOf(name)])),
    peakMb: Object.fromEntries(Object.entries(runs).map(([peer, { peakMb }]) => [peer, peakMb])),
  };
}

/** The rows of ratios below a table of medians. The worst query's stands beside each mean, which could hide a loss. */
export function ratioRows({ medians, ratios, variants }) {
  const peers = Object.keys(medians);
  if (peers.length < 2) return [];
  const cell = (ratio) => (ratio ? `${ratio.mean.toFixed(2)} (${ratio.worst.toFixed(2)})` : "");
  return Object.entries({ [peers[0]]: ratios, ...variants }).map(([ours, own]) => [
    `${ours} ÷ peer: mean (worst)`,
    ...peers.map((peer) => cell(own[peer])),
  ]);
}

export const milliseconds = (time) => (time < 10 ? time.toFixed(2) : time.toFixed(0));

export function formatTable(rows) {
  const widths = rows[0].map((_, i) => Math.max(...rows.map((row) => row[i].length)));
  return rows.map((row) => row.map((cell, i) => (i ? cell.padStart(widths[i]) : cell.padEnd(widths[i]))).join("  ")).join("\n");
}

export function formatSummary(summary) {
  const { medians, peakMb } = summary;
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
    ...ratioRows(summary),
    ["peak memory, MB", ...peers.map((peer) => peakMb[peer]?.toFixed(0) ?? "-")],
  ]);
}
