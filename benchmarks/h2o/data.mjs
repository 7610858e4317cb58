import { draw, generated } from "../harness/data.mjs";

// The tables of the H2O db-benchmark, after its published recipe: 100 groups, no missing values, unsorted.

const value = (salt) => `round(hash(range, ${salt}) % 100000000 / 1e6, 6)`;

export function groupbyFile(rows, format = "parquet") {
  return generated(
    `groupby-${rows}.${format}`,
    `select printf('id%03d', ${draw(100, 1)}) as id1, printf('id%03d', ${draw(100, 2)}) as id2, printf('id%010d', ${draw(rows / 100, 3)}) as id3,
      ${draw(100, 4)} as id4, ${draw(100, 5)} as id5, ${draw(rows / 100, 6)} as id6, ${draw(5, 7)} as v1, ${draw(15, 8)} as v2, ${value(9)} as v3
    from range(${rows})`,
  );
}

/** The left table and three right ones. Nine tenths of each key's values are on both sides. */
export async function joinFiles(rows) {
  const sizes = [Math.max(10, rows / 1e6), rows / 1e3, rows];
  const table = (name, length, levels, right) => {
    const key = (level) => {
      // Multiplying by a prime shuffles 1…n without repeats.
      const drawn =
        sizes[level] === length
          ? `(range * ${right ? 7368787 : 2750159} % ${length} + 1)::int`
          : draw(sizes[level], level + (right ? 20 : 10));
      return right ? `${drawn} + ${sizes[level] / 10}` : drawn;
    };
    const ids = levels.map((level) => `${key(level)} as id${level + 1}`);
    const texts = levels.map((level) => `'id' || (${key(level)}) as id${level + 4}`);
    return generated(
      `join-${rows}-${name}.parquet`,
      `select ${ids}, ${texts}, ${value(right ? 31 : 30)} as ${right ? "v2" : "v1"} from range(${length})`,
    );
  };
  return {
    x: await table("x", rows, [0, 1, 2], false),
    small: await table("small", sizes[0], [0], true),
    medium: await table("medium", sizes[1], [0, 1], true),
    big: await table("big", rows, [0, 1, 2], true),
  };
}
