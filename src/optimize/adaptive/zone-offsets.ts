import {
  call,
  compare,
  int,
  isCall,
  listFrom,
  listItem,
  minus,
  or,
  plus,
  text,
  times,
  uncheckedCall,
  when,
} from "../../plan/build.js";
import { DATETIME, INT64 } from "../../plan/dtype.js";
import type { Call, Expr, Literal } from "../../plan/expr.js";
import { isExpr, type Node, queryNodes, rewriteQuery } from "../../plan/graph.js";
import { sortKey } from "../../plan/order.js";
import type { Query } from "../../plan/relation.js";
import { filterRows, keepName, named, scanRows, UNIT } from "../../plan/rows.js";
import { MICROS_PER_DAY, MICROS_PER_HOUR, MICROS_PER_MINUTE, MICROS_PER_SECOND } from "../../plan/time.js";
import { physicalAt } from "../../plan/vector.js";
import { onLongRows } from "../origins.js";
import type { Probe } from "./probe.js";

// ICU works out a whole calendar for each row, but a zone's offset from UTC changes only twice a year. On long data, a
// row finds its offset by a binary search of the changes. They come from the engine itself, so the answers stay its own.

/** The search covers the years from 1970 to 2049. Other instants still go to ICU. */
const END = 29_220n * MICROS_PER_DAY;

/** Each step narrows the changes down to a shorter stretch. No zone has undone a change within a day. */
const STEPS = [MICROS_PER_DAY, MICROS_PER_HOUR, MICROS_PER_MINUTE, MICROS_PER_SECOND];

/** A stretch of time over which the offset changes: its start, and the offset at its end. */
interface Change {
  readonly from: bigint;
  readonly offset: bigint;
}

/** `offsets[i]` holds before `instants[i]`, and the last one after them all. */
interface ZoneTable {
  readonly instants: readonly bigint[];
  readonly offsets: readonly bigint[];
}

const microsOf = (time: Expr): Expr => call("to_micros", [time], INT64);
const timeAt = (micros: Expr): Expr => call("from_micros", [micros], DATETIME);
const offsetAt = (micros: Expr, zone: string): Expr =>
  minus(microsOf(call("wall_clock", [timeAt(micros), text(zone)], DATETIME)), micros);

/** Cuts the stretches of length `span` that begin at `starts` into steps, and gives those with a change. */
async function changesIn(zone: string, starts: readonly bigint[], span: bigint, step: bigint, probe: Probe): Promise<Change[]> {
  const count = span / step;
  const steps = scanRows({ kind: "range", name: "steps", owner: null, length: starts.length * Number(count) }, []);
  const [stretch, within] = (["time_floor_divide", "time_floor_mod"] as const).map((fn) =>
    call(fn, [steps.rowNumber, int(count)], INT64),
  );
  const from = plus(listItem(listFrom(starts.map(int), INT64), stretch), times(within, int(step)));
  const offset = offsetAt(plus(from, int(step)), zone);
  const { length, vectors } = await probe.fetch({
    rows: filterRows(steps, compare("ne", offsetAt(from, zone), offset)),
    order: [sortKey(steps.position)],
    outputs: Object.entries({ from, offset }).map(([name, expr]) => ({ name, expr })),
  });
  return Array.from({ length }, (_, row) => ({
    from: physicalAt(vectors[0], row) as bigint,
    offset: physicalAt(vectors[1], row) as bigint,
  }));
}

async function findTable(zone: string, probe: Probe): Promise<ZoneTable> {
  const outputs = [{ name: "offset", expr: offsetAt(int(0), zone) }];
  const first = physicalAt((await probe.fetch({ rows: UNIT, order: [], outputs })).vectors[0], 0) as bigint;
  let changes: Change[] = [{ from: 0n, offset: first }];
  for (let i = 0; i < STEPS.length && changes.length; i++) {
    const starts = changes.map(({ from }) => from);
    changes = await changesIn(zone, starts, STEPS[i - 1] ?? END, STEPS[i], probe);
  }
  return {
    instants: changes.map(({ from }) => from + MICROS_PER_SECOND),
    offsets: [first, ...changes.map(({ offset }) => offset)],
  };
}

const tablesByEngine = new WeakMap<object, Map<string, ZoneTable>>();

function searched(conversion: Call, { instants, offsets }: ZoneTable): Expr {
  const instant = named(microsOf(conversion.args[0]), "instant");
  const among = (first: number, last: number): Expr => {
    if (first === last) return int(offsets[first]);
    const middle = (first + last) >> 1;
    return when(compare("lt", instant, int(instants[middle])), among(first, middle), among(middle + 1, last));
  };
  const outside = or(compare("lt", instant, int(0)), compare("ge", instant, int(END)));
  // A function of the time itself would be computed for all rows, in the SELECT that computes `instant`.
  const byIcu = uncheckedCall(conversion.fn, [timeAt(instant), conversion.args[1]], conversion.dtype);
  return when(outside, byIcu, timeAt(plus(instant, among(0, instants.length))));
}

const zoneOf = (conversion: Call): string => (conversion.args[1] as Literal).value as string;
const isConversion = (node: Node): node is Call => isExpr(node) && isCall(node, "wall_clock");

export async function searchZoneOffsets(query: Query, probe: Probe): Promise<Query> {
  const all = queryNodes(query).filter(isConversion);
  const chosen = new Set<Node>(all.length ? all.filter(onLongRows(query)) : []);
  if (!chosen.size) return query;
  const tables = tablesByEngine.get(probe.engine) ?? new Map<string, ZoneTable>();
  tablesByEngine.set(probe.engine, tables);
  for (const zone of all.filter((conversion) => chosen.has(conversion)).map(zoneOf))
    if (!tables.has(zone)) tables.set(zone, await findTable(zone, probe));
  return rewriteQuery(query, (node, original) =>
    isConversion(node) && chosen.has(original)
      ? keepName(searched(node, tables.get(zoneOf(node)) as ZoneTable), original as Call)
      : node,
  );
}
