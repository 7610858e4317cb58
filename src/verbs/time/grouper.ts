import { invalidArgument } from "../../errors.js";
import { and, notNull } from "../../plan/build.js";
import { sortBy, sortKey } from "../../plan/order.js";
import { type Field, getColumnOrLevel, levelPosition, seriesOn, type Table } from "../../plan/table.js";
import type { Timedelta } from "../../plan/time.js";
import type { Operand } from "../align/operand.js";
import { type GroupSettings, type Groups, makeGroups } from "../groups.js";
import { keepRows } from "../project.js";
import type { BinOptions } from "./bins.js";
import type { DateOffset } from "./date-offset.js";
import { binsAsGroups, makeResampling } from "./resample.js";

export interface GrouperOptions<K = string> extends BinOptions {
  /** The column to group by. Default: the index. */
  readonly key?: K | null;
  /** The index level to group by, by name or position. */
  readonly level?: K | number | null;
  /** Puts times in bins of this frequency, as `resample` does. */
  readonly freq?: string | Timedelta | DateOffset | null;
  /** For the only key, with no `freq`: whether the rows and the groups are sorted by it. Default: false. */
  readonly sort?: boolean | null;
  /** For the only key, with no `freq`: whether rows that lack it are left out. Default: true. */
  readonly dropna?: boolean | null;
}

const OPTIONS = new WeakMap<object, GrouperOptions>();

/** A key of `groupby` or `pivotTable` that puts the column or level `K` in bins of time. `grouper` makes one. */
export class Grouper<K extends string = string> {
  /** Only a type: there is no such property at run time. */
  declare readonly "~key": K;

  constructor(options: GrouperOptions) {
    OPTIONS.set(this, options);
  }
}

const optionsOf = (key: Operand): GrouperOptions | undefined =>
  key.kind === "value" ? OPTIONS.get(key.value as object) : undefined;

function sourceOf(table: Table, { key, level }: GrouperOptions): Field {
  if (key !== undefined) return getColumnOrLevel(table, key);
  if (level === undefined && table.index.length > 1)
    throw invalidArgument("The index has several levels. Give the grouper a key or a level.");
  return table.index[levelPosition(table, level ?? 0)];
}

/** The groups by the bins of their key at `position`, and by their other keys as they are. */
function inBins(groups: Groups, position: number, options: GrouperOptions): Groups {
  const binned = binsAsGroups(makeResampling({ ...groups, keys: [] }, groups.keys[position], options.freq, options, "A grouper"));
  if (groups.keys.length > 1) return { ...groups, keys: groups.keys.with(position, binned.keys[0]) };
  return { ...groups, keys: binned.keys, everyBin: binned.everyBin, sort: true, dropna: true };
}

/**
 * `makeGroups` for keys among which there may be Groupers. Bins that have no rows are groups if there is no other key.
 * `bare` says that one key was given, and not in a list. Only then does pandas sort the rows by it.
 */
export function makeGroupsWithBins(
  given: Table,
  by: readonly Operand[],
  levels: readonly unknown[],
  settings: GroupSettings,
  { series = false, bare = false } = {},
): Groups {
  const groupers = by.map(optionsOf);
  if (!groupers.some(Boolean)) return makeGroups(given, by, levels, settings, series);
  const sources = groupers.map((options) => options && sourceOf(given, options));
  const isBinned = groupers.map((options) => options?.freq !== undefined);
  const own = bare ? groupers[0] : undefined;
  // A missing time is in no bin, whatever `dropna` says of the other keys.
  const timed = and(
    ...sources.flatMap((source, i) => (source && isBinned[i] && by.length > 1 && !settings.dropna ? [notNull(source.expr)] : [])),
  );
  const kept = keepRows(given, timed);
  const table = own && (isBinned[0] || own.sort) ? sortBy(kept, [sortKey((sources[0] as Field).expr, false, true)]) : kept;
  const keys = by.map((key, i): Operand => {
    const source = sources[i];
    return source ? { kind: "series", table: seriesOn(table, source.label, source.expr) } : key;
  });
  const plain = makeGroups(
    table,
    keys,
    levels,
    own ? { ...settings, sort: own.sort ?? false, dropna: own.dropna ?? true } : settings,
    series,
  );
  return groupers.reduce((groups, options, i) => (options && isBinned[i] ? inBins(groups, i, options) : groups), plain);
}
