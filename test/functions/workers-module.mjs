import { threadId } from "node:worker_threads";

export default (x) => x + 1;
export const thread = async () => threadId;
export const same = (frame) => frame;
export const sum = (a, b) => Float64Array.from(a, (x, i) => x + b[i]);
export const spin = () => {
  for (;;);
};
export const quit = () => process.exit(3);
export const unclonable = () => () => {};

export function describe(frame, key) {
  const { length, columns, dtypes, index, indexNames, values } = frame;
  return JSON.stringify([
    key,
    length,
    columns,
    dtypes,
    index,
    indexNames,
    values,
    frame.col("x"),
    frame.toRecords({ index: true }),
  ]);
}

export function picky(_frame, key) {
  if (key === "b") throw Object.assign(new RangeError("no b"), { code: "E_B" });
  return 1;
}
