import { randomUUID } from "node:crypto";
import { type FirstRows, fetchFirst } from "../../display/first-rows.js";
import { htmlTable } from "../../display/markup.js";
import { frameText, seriesText } from "../../display/text.js";
import { getOption } from "../../options/options.js";
import type { LocalData } from "../../verbs/construct/local.js";
import { isSeries } from "../instances.js";
import { tableOf } from "../operands.js";
import { fetcher } from "../run.js";
import { defineHook, describeLocal, firstLocalRows } from "./console.js";

// What Jupyter's JavaScript kernels show for the last expression of a cell.

/** One result in several media types, of which a front end shows the richest that it knows. */
export type MediaBundle = Record<string, unknown>;

/** IJavascript's global `$$`. */
interface IJavascript {
  display?(id: string): { mime(bundle: MediaBundle): void; close(): void };
}

/** IJavascript cannot wait for a result. So the cell gets a placeholder, which is replaced when the rows arrive. */
function displayLater(compute: () => Promise<MediaBundle>): void {
  const output = (globalThis as { $$?: IJavascript }).$$?.display?.(randomUUID());
  if (!output) return;
  output.mime({ "text/plain": "Running..." });
  compute()
    .catch((error) => ({ "text/plain": String(error) }))
    .then((bundle) => {
      output.mime(bundle);
      output.close();
    });
}

const DENO = Symbol.for("Jupyter.display");

/** Adds the display hooks of Deno and IJavascript to a class whose instances can be shown without a query. */
export function displayWith<T>(type: { readonly prototype: T }, bundle: (self: T) => MediaBundle): void {
  defineHook(type, [DENO, "_toMime"], bundle);
  defineHook(type, ["_toHtml"], (self) => bundle(self)["text/html"]);
}

function tableBundle({ data, more }: FirstRows, text = frameText): MediaBundle {
  const note = `Showing only the first ${data.length} rows`;
  return {
    "text/html": htmlTable(data) + (more ? `\n<p>${note}</p>` : ""),
    "text/plain": text(data) + (more ? `\n\n[${note}]` : ""),
  };
}

async function lazyBundle(labelled: object): Promise<MediaBundle> {
  const first = await fetchFirst(tableOf(labelled), getOption("display.max_rows"), fetcher());
  return tableBundle(first, isSeries(labelled) ? seriesText : frameText);
}

/** A LocalFrame as an HTML table and as the text that the console prints. */
export function localBundle(local: LocalData): MediaBundle {
  return { ...tableBundle(firstLocalRows(local)), "text/plain": describeLocal(local) };
}

/** Gives DataFrame or Series the hooks of Deno and IJavascript, which run a query for the first rows. */
export function displayByQuery(type: { readonly prototype: object }): void {
  defineHook<object>(type, [DENO], lazyBundle);
  defineHook<object>(type, ["_toMime"], (labelled) => {
    displayLater(() => lazyBundle(labelled));
    return { "text/plain": String(labelled).split("\n")[0] };
  });
}
