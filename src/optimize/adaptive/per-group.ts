import { aggregate, and, cast, compare, countRows, int, minus, plus, retype, times, when } from "../../plan/build.js";
import { INT64, valueType } from "../../plan/dtype.js";
import type { Expr, Window } from "../../plan/expr.js";
import { subexpressions, substitute } from "../../plan/graph.js";
import { LONG, scanLength } from "../../plan/long-scans.js";
import { dictionaryOf, type Plan } from "../../plan/relation.js";
import { groupRows, joinRows, joinSides, scanRows } from "../../plan/rows.js";
import type { Segment } from "../scan-order.js";
import { fitsInLists, inList, type LookUp, largestMembers, widthOf } from "./families.js";
import { slotOfCode, type Use } from "./per-entry.js";
import type { Probe } from "./probe.js";
import { asAggregate, isGroupTotal, totalsOf } from "./totals.js";

// The aggregates of each row's group, as `transform` asks for them, computed once for each group. Every combination of keys
// has a slot, so they must be dictionary codes, booleans or integers of a narrow range.

const LEAST_ROWS_FOR_EACH_SLOT = 8;
/** Where the order of the rows is not needed, the engine's own hash join is as fast for more slots than these. */
const MOST_INNER_SLOTS = 32_000;

/** How one key counts towards a slot: `of` numbers its values from 1, and a missing one as 0. */
interface Digit {
  readonly base: number;
  of(key: Expr): Expr;
}

function isNumbered(rows: Plan, key: Expr): boolean {
  const { dtype } = key;
  const isWhole = dtype.kind === "bool" || (dtype.kind === "int" && (dtype.signed || dtype.bits < 64));
  // A slot is worked out also for the rows that a filter drops.
  return (isWhole || !!dictionaryOf(rows, key)) && !subexpressions([key]).some((expr) => expr.kind === "call" && expr.fallible);
}

function rangeDigit(low: bigint, high: bigint, isFiltered: boolean): Digit {
  const of = (key: Expr): Expr => {
    const whole = cast(key, INT64);
    const digit = plus(minus(whole, int(low)), int(1));
    if (!isFiltered && !key.nullable) return digit;
    return when(and(compare("ge", whole, int(low)), compare("le", whole, int(high))), digit, int(0));
  };
  return { base: Number(high - low) + 2, of };
}

/** The number of rows, and a digit for each key. */
async function survey({ rows, partitionBy }: Window, probe: Probe): Promise<[number, Digit[]]> {
  const dictionaries = partitionBy.map((key) => dictionaryOf(rows, key));
  const wholes = partitionBy.filter((_, i) => !dictionaries[i]);
  const ends = wholes.flatMap((key) => (["min", "max"] as const).map((fn) => cast(aggregate(fn, [key], key.dtype), INT64)));
  probe.assume(() => partitionBy.every((key, i) => dictionaryOf(rows, key) === dictionaries[i]));
  const [length, ...bounds] = (await totalsOf(rows, [countRows(), ...ends], probe)) as (bigint | null)[];
  const digits = dictionaries.map((entries): Digit => {
    if (entries) return { base: (scanLength(entries) || Infinity) + 1, of: slotOfCode };
    const [low, high] = bounds.splice(0, 2);
    return rangeDigit(low ?? 0n, high ?? 0n, rows.kind !== "scan");
  });
  return [Number(length), digits];
}

const slotOf = (keys: readonly Expr[], digits: readonly Digit[]): Expr =>
  keys
    .slice(1)
    .reduce((slot, key, i) => plus(times(slot, int(digits[i + 1].base)), digits[i + 1].of(key)), digits[0].of(keys[0]));

async function layOut(window: Window, members: readonly Expr[], mostSlots: number, probe: Probe): Promise<LookUp[]> {
  const [length, digits] = await survey(window, probe);
  const count = digits.reduce((product, { base }) => product * base, 1);
  const widths = members.map(({ dtype }) => widthOf(dtype));
  if (length < LONG || count > Math.min(mostSlots, length / LEAST_ROWS_FOR_EACH_SLOT) || !fitsInLists(count, widths)) return [];

  const windows = subexpressions(members, isGroupTotal).filter(isGroupTotal);
  const measures = substitute(members, new Map(windows.map((total) => [total, asAggregate(total)])));
  const groups = groupRows(window.rows, window.partitionBy, measures);
  const held = groups.values.map((value) => retype(value, valueType(value.dtype)));
  const outputs = [slotOf(groups.keys, digits), ...held].map((expr, i) => ({ name: `value_${i}`, expr }));
  const stored = await probe.store({ rows: groups.rows, order: [], outputs });

  const slots = scanRows({ kind: "range", name: "slots", owner: null, length: count }, []);
  const [left, right] = joinSides("left", slots, stored);
  const [position, [slot, ...values]] = [left.carry(slots.rowNumber), stored.columns.map(right.carry)];
  const rows = joinRows("left", left, right, compare("eq", position, slot));
  const own = slotOf(window.partitionBy, digits);
  return values.map((value, i) => inList(members[i], own, rows, position, value));
}

/** The aggregates over each partitioning of a segment on a long scan, where the groups are few. */
export async function lookUpGroups(segment: Segment, use: Use, taken: readonly LookUp[], probe: Probe): Promise<LookUp[]> {
  // The first window over a partitioning stands for them all.
  const firsts = new Map<string, Window>();
  const familyOf = (expr: Expr): Window | undefined => {
    if (!isGroupTotal(expr) || !expr.partitionBy.length || !expr.partitionBy.every((key) => isNumbered(expr.rows, key))) return;
    const name = [expr.rows, ...expr.partitionBy].map(({ id }) => id).join();
    if (!firsts.has(name)) firsts.set(name, expr);
    return firsts.get(name);
  };
  const lookUps: LookUp[] = [];
  for (const [window, members] of largestMembers(segment, taken, familyOf)) {
    const found = await probe.attempt(() => layOut(window, [...members], use === "inner" ? MOST_INNER_SLOTS : Infinity, probe));
    lookUps.push(...(found ?? []));
  }
  return lookUps;
}
