import { type TemporaryFile, temporaryFile } from "../files/temporary.js";
import type { Delimited } from "./survey.js";

export interface CleanCopy {
  readonly file: TemporaryFile;
  readonly rows: number;
  /** No row has more bytes than this. */
  readonly longest: number;
  readonly last: readonly string[] | undefined;
  /** The first rows. */
  readonly sample: readonly (readonly string[])[];
}

export function copiedFiles(copies: readonly CleanCopy[]): Pick<Delimited, "files" | "sample" | "keepAlive"> {
  const longest = copies.reduce((most, copy) => Math.max(most, copy.longest), 0);
  const files = { paths: copies.map(({ file }) => file.path), gzip: false, sep: ",", quote: '"', skip: 1, longest };
  return { files, sample: copies[0].sample, keepAlive: copies.map(({ file }) => file) };
}

const quoteField = (field: string): string => `"${field.replaceAll('"', '""')}"`;

/**
 * Writes rows as UTF-8 with commas, below one line that is not data, for the engine to read in place of an irregular file.
 * `positions` says which field fills each column; one that a row lacks is empty.
 */
export async function cleanCopy(
  batches: AsyncIterable<readonly { readonly fields: readonly string[] }[]>,
  positions: readonly number[],
): Promise<CleanCopy> {
  let [rows, longest] = [0, 0];
  let last: readonly string[] | undefined;
  const sample: string[][] = [];
  async function* lines(): AsyncGenerator<string> {
    // The engine takes the first line end for the file's kind, so that one must not be inside a value.
    yield `${positions.map((_, i) => `c${i}`).join(",")}\n`;
    for await (const batch of batches) {
      let text = "";
      for (const { fields } of batch) {
        if (sample.length < 100) sample.push(positions.map((position) => fields[position] ?? ""));
        const cells = positions.map((position) => {
          const field = fields[position] ?? "";
          return /[",\r\n]/.test(field) ? quoteField(field) : field;
        });
        const line = cells.join(",") || '""';
        longest = Math.max(longest, line.length > 100_000 ? Buffer.byteLength(line) : line.length * 3);
        text += `${line}\n`;
      }
      rows += batch.length;
      last = batch.at(-1)?.fields ?? last;
      yield text;
    }
  }
  const file = await temporaryFile("csv", lines());
  return { file, rows, longest, last, sample };
}
