import { readdirSync } from "node:fs";
import { basename } from "node:path";
import { frameOf, indexOf, seriesOf } from "../../src/frame/instances.js";
import { parseDType } from "../../src/plan/parse-dtype.js";
import type { Table } from "../../src/plan/table.js";
import { toPhysical } from "../../src/plan/value.js";
import { localLabels } from "../../src/verbs/construct/column-labels.js";
import { categoryOf, localTable, toVector } from "../../src/verbs/construct/tables.js";
import { jsonLines } from "../support/json-lines.js";

// Reads what scripts/parity/record.py wrote.

export interface Case {
  family: string;
  pandas: string;
  pintail: string;
  shape: string;
  expected: any;
  /** What is expected of the same expression on the plain shape. */
  usual?: any;
  /** The case's `##` notes that apply to its shape, each as its verb and its other words. */
  notes?: string[][];
  /** Builds the inputs by name. Cases that share an input share its function. */
  inputs: Record<string, () => unknown>;
}

const FOLDER = new URL("../../fixtures/parity/", import.meta.url);

export function decode(value) {
  if (Array.isArray(value)) return value.map(decode);
  if (value === null || typeof value !== "object") return value;
  if ("date" in value) return new Date(value.date);
  if ("bigint" in value) return BigInt(value.bigint);
  if ("number" in value) return Number(value.number);
  if ("bytes" in value) return Uint8Array.from(Buffer.from(value.bytes, "hex"));
  return Object.fromEntries(Object.entries(value.object).map(([key, part]) => [key, decode(part)]));
}

function column({ label, dtype, values, categories, ordered }) {
  const held = dtype === null ? undefined : parseDType(dtype);
  const type = categories
    ? categoryOf(
        decode(categories).map((category) => toPhysical(category, held!)),
        held!,
        ordered,
      )
    : held;
  return { label, vector: toVector(decode(values), type) };
}

export function facadeOf(kind: string, table: Table) {
  return kind === "frame" ? frameOf(table) : kind === "series" ? seriesOf(table) : indexOf(table);
}

function build({ kind, columns, index, columnLevels }) {
  const table = localTable(columns.map(column), index.map(column));
  const parts = columnLevels && localLabels(localTable([], columnLevels.map(column)));
  const labels = parts && new Map(columns.map(({ label }, i) => [label, parts[i]]));
  return facadeOf(kind, { ...table, columnAxis: labels && { names: columnLevels.map(({ label }) => label), labels } });
}

export function readCases(file: string | URL): Case[] {
  const builders = new Map();
  const cases: Case[] = [];
  const family = basename(String(file), ".jsonl");
  let usual: unknown;
  for (const record of jsonLines(file)) {
    if (record.input) builders.set(`${record.input} ${record.shape}`, () => build(record));
    else if (record.pintail) {
      const inputs = record.inputs.map((name) => [name, builders.get(`${name} ${record.shape}`)]);
      if (record.shape === "plain") usual = record.expected;
      // The recorder leaves out a column axis of plain text.
      if (record.expected.kind === "frame") record.expected.columnAxis ??= null;
      cases.push({ ...record, family, usual, inputs: Object.fromEntries(inputs) });
    }
  }
  return cases;
}

export function families(): string[] {
  return readdirSync(FOLDER).map((file) => file.replace(".jsonl", ""));
}

export function familyCases(family: string): Case[] {
  return readCases(new URL(`${family}.jsonl`, FOLDER));
}
