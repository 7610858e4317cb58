import {
  aggregate,
  call,
  coalesce,
  compare,
  countRows,
  countWhere,
  int,
  isLiteral,
  minus,
  restrict,
  when,
} from "../plan/build.js";
import { BOOL, INT64 } from "../plan/dtype.js";
import { type Aggregate, type Expr, nextId } from "../plan/expr.js";
import { rewriteExprs, sameNodes } from "../plan/graph.js";
import type { Plan, Query } from "../plan/relation.js";
import { Carrier, filterRows, type Grouped, groupRows, named, repeatRows, scalarOf } from "../plan/rows.js";
import type { Compiled, GroupTest, RowTest, Test, ValidationRule } from "./rules.js";

// The one query that counts the failures of all rules.

/** Sorts items by their lists of keys, which are equal if their structure is. */
function byKeys<T>(items: readonly T[], keysOf: (item: T) => readonly Expr[]): { keys: readonly Expr[]; items: T[] }[] {
  const families: { keys: readonly Expr[]; items: T[] }[] = [];
  for (const item of items) {
    const family = families.find(({ keys }) => sameNodes(keys, keysOf(item)));
    if (family) family.items.push(item);
    else families.push({ keys: keysOf(item), items: [item] });
  }
  return families;
}

/** Scalars that count the repeated rows: one more scan for each list of keys. */
function duplicateCounts(rows: Plan, tests: readonly RowTest[]): Map<Test, Expr> {
  const counts = new Map<Test, Expr>();
  for (const { keys, items } of byKeys(tests, (test) => test.duplicates?.keys ?? [])) {
    const counted = items.map(({ tested }) => (isLiteral(tested, true) ? tested : aggregate("any", [tested], BOOL)));
    const grouped = groupRows(rows, keys, [named(countRows(), "copies"), ...counted]);
    const [copies, ...flags] = grouped.values;
    const repeated = filterRows(grouped.rows, compare("gt", copies, int(1)));
    for (const [i, test] of items.entries()) {
      const sum = aggregate("sum", [when(flags[i], minus(copies, int(Number(test.duplicates?.sparesOne))))], INT64);
      counts.set(test, scalarOf(repeated, call("narrow", [coalesce(sum, int(0))], INT64)));
    }
  }
  return counts;
}

/** Something to count: a value over aggregates of all rows, or the groups of which such a value is true. */
interface Tally {
  readonly value: Expr;
  readonly keys?: GroupTest["keys"];
}

const mapAggregates = (exprs: readonly Expr[], map: (measure: Aggregate) => Expr): Expr[] =>
  rewriteExprs(
    exprs,
    (node) => (node.kind === "aggregate" ? map(node) : node),
    (node) => node.kind === "aggregate",
  );

/**
 * Totals and groupings in one scan, as GROUPING SETS would do it: each row is repeated once for the totals (copy 0)
 * and once for each list of keys. A second aggregation, over the groups, makes one row of it all.
 */
function acrossGroupings(rows: Plan, tallies: readonly Tally[]): Grouped {
  const sets = byKeys([{ value: countRows() }, ...tallies], ({ keys }: Tally) => keys ?? []);
  const carrier = new Carrier(rows);
  const carried = sets.map(({ keys, items }) => ({
    keys: keys.map(carrier.carry),
    values: mapAggregates(
      items.map(({ value }) => value),
      (measure) => ({ ...measure, args: measure.args.map(carrier.carry), id: nextId() }),
    ),
  }));
  const repeated = repeatRows(carrier, int(sets.length));
  const inCopy = sets.map((_, i) => compare("eq", repeated.position, int(i)));
  const keys = carried.flatMap((set, i) => set.keys.map((key) => when(inCopy[i], key)));
  const measures = new Map<Expr, Expr>();
  for (const [i, { values }] of carried.entries()) {
    mapAggregates(values, (measure) => {
      measures.set(measure, restrict(measure, inCopy[i]));
      return measure;
    });
  }
  const groups = groupRows(repeated, [repeated.position, ...keys], [...measures.values()]);
  const columns = new Map([...measures.keys()].map((measure, i) => [measure, groups.values[i]]));

  const results = new Map<Tally, Expr>();
  for (const [i, { values }] of carried.entries()) {
    const own = compare("eq", groups.keys[0], int(i));
    // An empty frame has no group at all, and its counts are 0.
    const only = (measure: Aggregate): Expr => {
      const picked = aggregate("min_by", [columns.get(measure) as Expr, when(own, int(0))], measure.dtype, {
        finite: measure.finite,
      });
      return measure.fn.startsWith("count") ? coalesce(picked, int(0)) : picked;
    };
    // The groups of other copies have no rows of this one, so they count as neither tested nor failed.
    const finished =
      i === 0 ? mapAggregates(values, only) : mapAggregates(values, (measure) => columns.get(measure) as Expr).map(countWhere);
    for (const [j, tally] of sets[i].items.entries()) results.set(tally, finished[j]);
  }
  return groupRows(
    groups.rows,
    [],
    tallies.map((tally) => results.get(tally) as Expr),
  );
}

/** How many failed, and how many were tested. */
function talliesOf(test: Test, duplicates: ReadonlyMap<Test, Expr>): [Tally, Tally] {
  switch (test.kind) {
    case "row":
      return [{ value: duplicates.get(test) ?? countWhere(test.failed) }, { value: countWhere(test.tested) }];
    case "whole":
      return [{ value: when(test.failed, int(1), int(0)) }, { value: int(1) }];
    case "group":
      return [
        { value: test.failed, keys: test.keys },
        { value: test.tested, keys: test.keys },
      ];
    case "derived":
      return [{ value: scalarOf(test.table.rows, countWhere(test.failed)) }, { value: scalarOf(test.table.rows, countRows()) }];
  }
}

export interface Count {
  readonly rule: ValidationRule;
  readonly failures: number;
  /** Whether the failures are within the rule's tolerance. */
  readonly tolerated: boolean;
}

export interface Counting {
  /** One row. */
  readonly query: Query;
  read(row: readonly number[]): { length: number; counts: Count[] };
}

export function counting({ input: { rows }, rules }: Compiled): Counting {
  const unique = rules.flatMap(({ test }) => (test.kind === "row" && test.duplicates ? [test] : []));
  const duplicates = duplicateCounts(rows, unique);
  const outputs: (Tally & { readonly name: string })[] = [{ name: "rows", value: countRows() }];
  const taken = new Map<string, number>();
  const starts = rules.map(({ column, check, test, tolerance }) => {
    const title = column === null ? check : `${column}: ${check}`;
    const uses = (taken.get(title.toLowerCase()) ?? 0) + 1;
    taken.set(title.toLowerCase(), uses);
    const name = uses > 1 ? `${title} #${uses}` : title;
    const [failed, tested] = talliesOf(test, duplicates);
    const start = outputs.push({ ...failed, name }) - 1;
    if (tolerance) outputs.push({ ...tested, name: `${name}, tested` });
    return start;
  });
  const counted = outputs.some(({ keys }) => keys)
    ? acrossGroupings(rows, outputs)
    : groupRows(
        rows,
        [],
        outputs.map(({ value }) => value),
      );
  return {
    query: { rows: counted.rows, order: [], outputs: outputs.map(({ name }, i) => ({ name, expr: counted.values[i] })) },
    read: (row) => ({
      length: row[0],
      counts: rules.map((rule, i) => {
        const failures = row[starts[i]];
        return { rule, failures, tolerated: !!rule.tolerance && failures / row[starts[i] + 1] <= rule.tolerance };
      }),
    }),
  };
}
