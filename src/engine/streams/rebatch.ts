import { type Batch, sliceBatch } from "../../plan/vector.js";
import { concatBatches } from "../../plan/vector-concat.js";

/** The same rows in batches of exactly `size`, the last one aside. */
export async function* rebatch(batches: AsyncIterable<Batch>, size: number): AsyncGenerator<Batch> {
  let held: Batch[] = [];
  let count = 0;
  const flush = (): Batch => {
    const whole = concatBatches(
      held[0].vectors.map(({ dtype }) => dtype),
      held,
    );
    [held, count] = [[], 0];
    return whole;
  };
  for await (const batch of batches) {
    for (let start = 0; start < batch.length; ) {
      const end = Math.min(batch.length, start + size - count);
      held.push(end - start === batch.length ? batch : sliceBatch(batch, start, end));
      count += end - start;
      start = end;
      if (count === size) yield flush();
    }
  }
  if (count) yield flush();
}
