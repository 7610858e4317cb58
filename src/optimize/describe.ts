import type { Expr } from "../plan/expr.js";
import { subexpressions } from "../plan/graph.js";
import { kernelName } from "../plan/kernel.js";
import { nameOf } from "../plan/rows.js";
import type { From, Select, Statement } from "./select.js";

const names = (exprs: readonly Expr[]): string => exprs.map(nameOf).join(", ");

function steps(select: Select): string[] {
  const windows = subexpressions(select.outputs.map(({ expr }) => expr)).filter((expr) => expr.kind === "window");
  const { limit, repartition, groupBy, having, where, orderBy } = select;
  const conditions = (exprs: readonly Expr[]): string => names(subexpressions(exprs).filter((expr) => expr.kind === "column"));
  return [
    `Project ${names(select.outputs.map(({ column }) => column))}`,
    repartition && `${repartition.shuffle ? "Repartition" : "Coalesce"} ${repartition.count}`,
    limit && `Limit ${limit.count ?? "all"}${limit.offset ? ` from ${limit.offset}` : ""}`,
    orderBy.length > 0 && `Sort by ${names(orderBy.map(({ expr }) => expr))}`,
    windows.length > 0 && `Window ${[...new Set(windows.map(({ fn }) => fn))].join(", ")}`,
    having.length > 0 && `Filter on ${conditions(having)}`,
    groupBy && (groupBy.length ? `Aggregate by ${names(groupBy)}` : "Aggregate"),
    where.length > 0 && `Filter on ${conditions(where)}`,
  ].filter((step) => typeof step === "string");
}

function origin(from: From, { externals }: Statement): [string | null, readonly Select[]] {
  switch (from.kind) {
    case "unit":
      return ["One row", []];
    case "scan": {
      const { source } = from.scan;
      const what =
        source.kind === "deferred"
          ? `Stage: ${source.description}`
          : `Scan ${source.kind === "file" ? source.format : source.kind} ${source.name}`;
      const step = externals.get(source);
      return [`${what} [${names(from.columns)}]`, step ? [step.input] : []];
    }
    case "select":
      return [null, [from.select]];
    case "kernels": {
      const by = from.keys.length ? ` by ${names(from.keys)}` : "";
      return [
        `Kernels ${[...new Set(from.program.steps.map(({ kernel }) => kernelName(kernel)))].join(", ")}${by}`,
        [from.input],
      ];
    }
    case "join":
      return [`Join (${from.how})`, [from.left, from.right]];
    case "union":
      return ["Concatenate", from.branches];
  }
}

/** The optimised plan as an indented tree, the last step first. */
export function describeStatement(statement: Statement): string {
  const lines: string[] = [];
  const seen = new Set<Select>();
  const pending: [Select, string][] = [[statement.root, ""]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [select, indent] = next;
    if (seen.has(select)) {
      lines.push(`${indent}(shared, as above) ${steps(select)[0]}`);
      continue;
    }
    seen.add(select);
    const [label, inputs] = origin(select.from, statement);
    for (const step of [...steps(select), ...(label ? [label] : [])]) lines.push(indent + step);
    const tickets = select.from.kind === "kernels" && select.from.ticket ? [select.from.ticket] : [];
    const scalars = subexpressions([...select.outputs.map(({ expr }) => expr), ...select.where, ...tickets]).filter(
      (expr) => expr.kind === "subquery",
    );
    for (const input of [...inputs, ...scalars.map(statement.subquery)].reverse()) pending.push([input, `${indent}  `]);
  }
  return lines.join("\n");
}
