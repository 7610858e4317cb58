import { quote } from "../errors.js";
import { stateOf } from "../frame/state.js";
import { and, isLiteral, isNull, TRUE } from "../plan/build.js";
import type { Expr } from "../plan/expr.js";
import { exprsOf, type Field, field, findColumn, labelsOf, type Table } from "../plan/table.js";
import { isUniqueOn } from "../verbs/combine/keys.js";
import { plain } from "../verbs/convert.js";
import { equalityKey } from "../verbs/elementwise/operators.js";
import { isDuplicate } from "../verbs/selection/duplicates.js";
import { applyCheck } from "./apply-check.js";
import type { CheckSpec } from "./check-spec.js";
import type { ColumnRules, FieldRules } from "./column.js";
import { type Conformed, conform } from "./conform.js";
import { ALL_ROWS, type Compiled, cellsText, fault, type RuleScope, type ValidationRule } from "./rules.js";
import { labelPattern, type SchemaSpec } from "./schema-spec.js";

interface Context extends SchemaSpec {
  readonly input: Table;
  readonly scope: RuleScope;
}

/** A column or a level that the schema declares. */
interface Declared extends Conformed {
  readonly declared: FieldRules;
}

/** Each column that the schema speaks of, in the schema's order, and the required ones that are absent. */
function matchColumns({ columns, input, scope }: Context): { matched: [string, ColumnRules][]; absent: ValidationRule[] } {
  const matched: [string, ColumnRules][] = [];
  const absent: ValidationRule[] = [];
  for (const [name, column] of columns) {
    const pattern = column.regex && labelPattern(name);
    const labels = pattern ? labelsOf(input).filter((label) => pattern.test(label)) : findColumn(input, name) ? [name] : [];
    if (!labels.length && column.required) absent.push(fault(scope, name, "required", name));
    for (const label of labels) matched.push([label, column]);
  }
  return { matched, absent };
}

function layoutRules({ settings, input, scope }: Context, declared: ReadonlySet<string>): ValidationRule[] {
  const labels = labelsOf(input);
  const extra = settings.strict === true ? labels.filter((label) => !declared.has(label)) : [];
  const expected = [...declared];
  const misplaced = settings.ordered
    ? labels.filter((label) => declared.has(label)).filter((label, i) => label !== expected[i])
    : [];
  return [
    ...extra.map((label) => fault(scope, label, "strict", label)),
    ...misplaced.map((label) => fault(scope, label, "ordered", label)),
  ];
}

function uniqueness(
  { settings, scope }: Context,
  table: Table,
  fields: readonly Field[],
  readable: Expr,
): ValidationRule["test"][] {
  if (isUniqueOn(table, exprsOf(fields))) return [];
  const apart = isLiteral(readable, true) ? [] : [readable];
  const keys = [...scope.by, ...apart, ...fields.map(({ expr }) => equalityKey(plain(expr)))];
  const keep = { all: false, exclude_first: "first", exclude_last: "last" }[settings.reportDuplicates];
  const tested = and(scope.mask, readable);
  const value = fields.length === 1 ? plain(fields[0].expr) : cellsText(fields);
  const duplicates = { keys, sparesOne: keep !== false };
  return [{ kind: "row", failed: and(tested, isDuplicate(table, keys, keep)), tested, value, duplicates }];
}

function valueRules(context: Context, table: Table, { field: own, readable, fits, rules, declared }: Declared): ValidationRule[] {
  const { scope } = context;
  const column = own.label;
  const tested = and(scope.mask, readable);
  const gaps = { kind: "row", failed: and(tested, isNull(own.expr)), tested, value: plain(own.expr) } as const;
  // A function in JavaScript is never given values of a type that it does not expect.
  const specs = declared.checks
    .map((check) => stateOf<CheckSpec>(check))
    .filter(({ body }) => fits || body.kind === "builtin" || body.kind === "lazy");
  return [
    ...rules,
    ...(declared.nullable ? [] : [{ column, check: "notNullable", test: gaps }]),
    ...(declared.unique ? uniqueness(context, table, [own], readable) : []).map((test) => ({ column, check: "unique", test })),
    ...specs.flatMap((spec) => applyCheck(spec, { table, scope, field: own, readable })),
  ];
}

function jointRules(context: Context, table: Table, conformed: readonly Declared[]): ValidationRule[] {
  const { columns, settings, scope } = context;
  return settings.unique.flatMap((key) => {
    const check = `unique(${key.map(quote).join(", ")})`;
    const absent = key.filter((label) => !findColumn(table, label));
    const unknown = absent.filter((label) => !columns.has(label));
    if (unknown.length) return unknown.map((label) => fault(scope, label, check, `There is no column ${quote(label)}.`));
    if (absent.length === key.length || absent.some((label) => columns.get(label)?.required)) return [];
    const fields = key.flatMap((label) => findColumn(table, label) ?? []);
    const readable = and(...conformed.filter((each) => key.includes(each.field.label as string)).map((each) => each.readable));
    return uniqueness(context, table, fields, readable).map((test) => ({ column: null, check, test }));
  });
}

function conformIndex({ settings, input, scope }: Context): { levels: Declared[]; faults: ValidationRule[] } {
  const { index } = input;
  if (!settings.index) return { levels: [], faults: [] };
  if (settings.index.length !== index.length) {
    const found = `The index has ${index.length} level${index.length === 1 ? "" : "s"}.`;
    return { levels: [], faults: [fault(scope, "index", `levels(${settings.index.length})`, found)] };
  }
  const faults: ValidationRule[] = [];
  const levels = settings.index.map((declared, i) => {
    const { label, expr } = index[i];
    const shown = label ?? (index.length === 1 ? "index" : `level_${i}`);
    if (declared.name !== null && declared.name !== label)
      faults.push(fault(scope, shown, `name(${quote(declared.name)})`, label ?? "The level has no name."));
    return { ...conform({ label: shown, expr }, declared, declared.coerce || settings.coerce, input, scope), declared };
  });
  return { levels, faults };
}

/** The rules of a schema on a frame, and the frame that it makes. Nothing runs. */
export function compile(spec: SchemaSpec, input: Table, scope: RuleScope = ALL_ROWS): Compiled {
  const { settings } = spec;
  const context = { ...spec, input, scope };
  const { matched, absent } = matchColumns(context);
  const declaredLabels = new Set(matched.map(([label]) => label));

  const fields = new Map(input.columns.map((column) => [column.label as string, column]));
  const conformed = matched.map(([label, declared]): Declared => {
    const result = conform(fields.get(label) as Field, declared, declared.coerce || settings.coerce, input, scope);
    fields.set(label, result.field);
    return { ...result, declared };
  });
  const { levels, faults } = conformIndex(context);
  const relabelled = levels.some((level, i) => level.field.expr !== input.index[i].expr);
  const output: Table = {
    ...input,
    ...(relabelled && { index: levels.map((level, i) => field(input.index[i].label, level.field.expr)), uniqueIndex: false }),
    columns: [...fields.values()].filter(({ label }) => settings.strict !== "filter" || declaredLabels.has(label as string)),
  };

  const rules = [
    ...absent,
    ...layoutRules(context, declaredLabels),
    ...faults,
    ...[...conformed, ...levels].flatMap((each) => valueRules(context, output, each)),
    ...jointRules(context, output, conformed),
    ...settings.checks.flatMap((check) => applyCheck(stateOf(check), { table: output, scope, field: null, readable: TRUE })),
  ];
  return {
    input,
    output,
    rules: rules
      .filter(({ test }) => !isLiteral(test.failed, false))
      .map((rule) => ({ ...rule, drops: settings.dropInvalidRows && rule.test.kind === "row" })),
    title: settings.name === null ? "the schema" : `the schema ${quote(settings.name)}`,
  };
}
