import * as pt from "pintail";

// Frames long enough for compute to share their columns: three row groups, which threads finish out of order.

export const ROWS = 260_000;

export const longFrame = (session: pt.Session) =>
  session.range(ROWS).assign({
    k: (d) => d.col("id").mul(7).mod(50).sub(5),
    gappy: (d) => d.col("id").mod(20).where(d.col("id").mod(9).ne(0)),
    word: (d) => d.col("id").mod(20).astype("str").where(d.col("id").mod(11).ne(0)),
    far: (d) => d.col("id").mod(10).mul(1e12).astype("int64"),
    x: (d) => d.col("id").div(4),
  });

export const sequence = (length, value) => Array.from({ length }, (_, i) => value(i));
/** A row for each key, in no order. */
export const dimension = (label, keys) =>
  new pt.DataFrame({
    [label]: keys.toReversed(),
    name: keys.map((_, i) => (i % 7 ? `é${i % 5}` : null)),
    w: keys.map((_, i) => (i % 4 ? i / 2 : null)),
  });
export const everyK = sequence(60, (i) => i - 10);
export const mostK = everyK.filter((k) => k % 10 !== 3);
