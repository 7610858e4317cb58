/** Ten thousand steps of the logistic map: all arithmetic, and no allocation. */
export function orbit(id) {
  let x = ((id % 997) + 1) / 999;
  for (let step = 0; step < 10_000; step++) x = 3.9 * x * (1 - x);
  return x;
}

export const orbits = (batch) => ({ x: batch.col("id").map(orbit) });
