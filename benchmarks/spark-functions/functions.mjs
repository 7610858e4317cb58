// Each function takes a batch of rows, and gives a column as long. with_pyspark.py has the same ones.

/** Arithmetic, which NumPy does for a whole batch at once. */
export function numbers(batch) {
  const weights = batch.col("v1");
  return { y: batch.col("v3").map((value, i) => Math.log1p(value) * weights[i]) };
}

/** A check digit of the Luhn kind, which takes a loop over each text. */
export function text(batch) {
  const checkDigit = (id) => {
    let total = 0;
    for (let i = 2; i < id.length; i++) {
      const digit = (id.charCodeAt(i) - 48) * (i % 2 ? 2 : 1);
      total += digit > 9 ? digit - 9 : digit;
    }
    return total % 10;
  };
  return { y: batch.col("id3").map(checkDigit) };
}
