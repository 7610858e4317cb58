import type { RunOptions } from "../../engine/engine.js";
import { fetchBatch } from "../../engine/execute.js";
import { column, countRows, int, listFrom, listItem } from "../../plan/build.js";
import { type DType, STR } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { Namer } from "../../plan/names.js";
import type { Scan } from "../../plan/relation.js";
import { Carrier, groupRows, repeatRows } from "../../plan/rows.js";
import { vectorToArray } from "../../plan/vector-values.js";
import { type CsvScan, csvFiles, FILE_POSITION } from "../../sql/duckdb/text-files.js";
import { fetchAggregates } from "../fetch-aggregates.js";
import type { Selection } from "../read/columns.js";
import type { GridSettings } from "../read/options.js";
import { type Origin, scanFiles } from "../read/table.js";
import {
  BLANK,
  KIND,
  type KindPattern,
  kindsOf,
  kindsOfColumn,
  likelyRules,
  MARKERS,
  type Missing,
  sampler,
  spellingRules,
  UNSEEN,
} from "../text/kinds.js";

/** Files that a strict CSV reader can scan: the user's own, or clean copies. */
export interface Delimited {
  readonly origin: Origin;
  readonly files: Omit<CsvScan, "columns" | "markers">;
  /** One for each field of a row. */
  readonly labels: readonly string[];
  /** The first rows. They only decide what is looked for first. */
  readonly sample: readonly (readonly string[])[];
  readonly keepAlive: object;
}

export interface Survey {
  readonly hasRows: boolean;
  /** The kinds of cell in each column that was looked at. */
  readonly kinds: ReadonlyMap<string, number>;
  /** Columns in which every value is known to be a valid date or time that the engine's reader takes as it is. */
  readonly isoDates?: ReadonlySet<string>;
}

/** Columns that `typed` leaves out are read as text. Any may have gaps, since a file can gain one. */
export function scanDelimited(
  { origin, files, labels, keepAlive }: Delimited,
  typed: ReadonlyMap<string, DType> = new Map(),
  markers: readonly string[] = [],
): Scan {
  const namer = new Namer([FILE_POSITION]);
  const columns = labels.map((label) => column(namer.take(label), typed.get(label) ?? STR));
  return scanFiles(
    origin,
    csvFiles({ ...files, markers, columns: columns.map(({ name, dtype }) => [name, dtype]) }),
    columns,
    keepAlive,
  );
}

interface Looked {
  readonly label: string;
  readonly x: Expr;
  readonly missing: Missing;
  /** The kinds among its first cells. */
  readonly sampled: number;
}

const NONE: readonly string[] = [];

/** What means a missing value in each column. */
export function missingIn(selection: Selection, { naValues, keepDefaultNa }: GridSettings): (label: string) => Missing {
  const declared = selection.setting(naValues);
  return (label) => ({ defaults: keepDefaultNa, declared: declared(label) ?? NONE });
}

// Planning an aggregate for each column takes quadratic time, which shows from about here.
const MOST_SEPARATE_COLUMNS = 100;

/** The survey of a wide table: the cells are stacked in one column, and grouped by the column that they came from. */
async function surveyStacked(
  scan: Scan,
  columns: readonly Looked[],
  rules: readonly KindPattern[],
  run: RunOptions,
): Promise<Survey> {
  const kinds = new Map(columns.map(({ label }) => [label, 0]));
  let rows = 0;
  for (const declared of new Set(columns.map(({ missing }) => missing.declared))) {
    const alike = columns.filter(({ missing }) => missing.declared === declared);
    const carrier = new Carrier(scan);
    const cells = carrier.carry(
      listFrom(
        alike.map(({ x }) => x),
        STR,
      ),
    );
    const stacked = repeatRows(carrier, int(alike.length));
    const found = kindsOf(listItem(cells, stacked.position), rules, alike[0].missing, KIND.text);
    const grouped = groupRows(stacked, [stacked.position], [found, countRows()]);
    const outputs = [...grouped.keys, ...grouped.values].map((expr) => ({ name: "value", expr }));
    const { vectors } = await fetchBatch({ rows: grouped.rows, order: [], outputs }, run);
    const [positions, all, counts] = vectors.map((vector) => vectorToArray(vector) as number[]);
    for (const [i, position] of positions.entries()) kinds.set(alike[position].label, kindsOfColumn(all[i]));
    rows = counts[0] ?? 0;
  }
  return { hasRows: rows > 0, kinds };
}

/**
 * Reads every row once, in parallel, testing each cell only against the kinds that its column starts with.
 * A second pass classifies the columns in which something else turned up.
 */
export async function survey(source: Delimited, selection: Selection, settings: GridSettings): Promise<Survey> {
  const scan = scanDelimited(source);
  const rules = spellingRules(settings);
  const [kindsAmong, missingFor, kept] = [sampler(rules), missingIn(selection, settings), new Set(selection.kept)];
  const columns = source.labels.flatMap((label, i): Looked[] => {
    // One column is always read, since a bare count does not check the rows.
    if (!kept.has(label) && i < source.labels.length - 1) return [];
    const missing = missingFor(label);
    const absent = new Set(["", ...missing.declared, ...(missing.defaults ? MARKERS : [])]);
    const sampled = kindsAmong(source.sample.map((row) => row[i] ?? "").filter((cell) => !absent.has(cell)));
    return [{ label, x: scan.columns[i], missing, sampled }];
  });
  if (columns.length > MOST_SEPARATE_COLUMNS) return surveyStacked(scan, columns, rules, settings.run);
  const blank = source.labels.length === 1 ? [BLANK] : [];
  const quick = columns.map(({ x, missing, sampled }) =>
    kindsOf(x, [...likelyRules(rules, sampled), ...blank], missing, sampled & KIND.text ? KIND.text : UNSEEN),
  );
  const [rows, ...found] = (await fetchAggregates(scan, [countRows(), ...quick], settings.run)).map(Number);
  const kinds = new Map(columns.map(({ label }, i) => [label, found[i]]));
  const surprising = columns.filter((_, i) => found[i] >= UNSEEN);
  const full = surprising.map(({ x, missing }) => kindsOf(x, rules, missing, KIND.text));
  for (const [i, all] of (await fetchAggregates(scan, full, settings.run)).entries())
    kinds.set(surprising[i].label, kindsOfColumn(Number(all)));
  return { hasRows: rows > 0, kinds };
}
