import { pipeline, Readable } from "node:stream";
import { quote } from "../../errors.js";
import { badFile } from "../file-errors.js";
import { openArchive } from "./zip.js";

// Zip and tar files that hold one file.

/** Hidden files, and what macOS adds to an archive, are not data. */
const isData = (name: string): boolean => !/(^|\/)(\.(?!\.?\/)|__MACOSX\/)/.test(name);

export async function* onlyZipEntry(path: string): AsyncGenerator<Buffer> {
  const archive = await openArchive(path);
  try {
    const names = [...archive.sizes.keys()].filter(isData);
    if (names.includes("[Content_Types].xml")) throw badFile(path, "is a workbook, not text. Use readExcel.");
    if (names.length !== 1) throw badFile(path, `is a zip file of ${names.length} files, ${quote(names)}. Unpack it first.`);
    yield* archive.read(names[0]);
  } finally {
    archive.close();
  }
}

/** A tar file has no directory, so a second file shows only when the first has been read. */
export async function* onlyTarEntry(path: string, chunks: AsyncGenerator<Buffer>): AsyncGenerator<Buffer> {
  const entries = (await import("tar-stream")).default.extract();
  const source = Readable.from(chunks, { objectMode: false });
  // A failure reaches the loop below through `entries`.
  pipeline(source, entries, () => {});
  const names: string[] = [];
  try {
    for await (const entry of entries) {
      const { name, type } = entry.header;
      if (type === "directory" || type === "symlink" || !isData(name)) entry.resume();
      else if (names.push(name) > 1)
        throw badFile(path, `is a tar file of several files, such as ${quote(names)}. Unpack it first.`);
      else if (type !== "file" && type !== "contiguous-file")
        throw badFile(path, "is a tar file of a special file. Unpack it first.");
      else yield* entry as AsyncIterable<Buffer>;
    }
  } finally {
    source.destroy();
  }
  if (!names.length) throw badFile(path, "is a tar file that holds no file.");
}
