// A pandas program passes None for "the default", so `null` is read as an argument that was left out. These are the exceptions.

const EVERYWHERE = /^/;

/** The arguments for which null means something of its own, each with a pattern for the methods in which it does. */
const MEANINGFUL = {
  // The missing value or label.
  value: EVERYWHERE,
  other: EVERYWHERE,
  item: EVERYWHERE,
  key: /^xs$/,
  where: EVERYWHERE,
  toReplace: EVERYWHERE,
  na: EVERYWHERE,
  default: /^select$/,
  labels: /^drop$/,
  // No name, or the level that has none.
  mapper: /^renameAxis$/,
  index: /^(renameAxis|drop)$/,
  columns: /^renameAxis$/,
  name: /^rename$/,
  names: /^(setNames|fromArrays|fromProduct|fromFrame)$/,
  level: /^(getLevelValues|droplevel)$/,
  // None at all.
  tz: EVERYWHERE,
  header: /^read/,
  quotechar: /^read/,
  compression: EVERYWHERE,
  // Both axes; every sheet; sort unless the two are equal.
  axis: /^(sum|prod|product|mean|median|min|max|std|var|sem|skew|kurt|kurtosis|any|all)$/,
  sheetName: /^read/,
  sort: /^intersection$/,
  // Null must not pass for the default, which confines nothing.
  allowedDirectories: EVERYWHERE,
  allowedUrls: EVERYWHERE,
} as const;

// Many methods have a `sort` or a `columns`, and the one that takes null for each checks it as an unknown value.
type KeepsNull = Exclude<keyof typeof MEANINGFUL, "sort" | "columns">;

/** The arguments `O` once a null that stands for a default has been taken out. */
export type Stated<O> = { [K in keyof O]?: K extends KeepsNull ? O[K] : Exclude<O[K], null> };

/** `given` without the nulls that stand for a default. */
export function withoutDefaultNulls<O extends object>(method: string, given: O): Stated<O> {
  // In updateColumn, any null clears a setting.
  if (method === "updateColumn" || !Object.values(given).includes(null)) return given as Stated<O>;
  const isStated = ([name, value]: [string, unknown]): boolean =>
    value !== null || (Object.hasOwn(MEANINGFUL, name) && MEANINGFUL[name as keyof typeof MEANINGFUL].test(method));
  return Object.fromEntries(Object.entries(given).filter(isStated)) as Stated<O>;
}
