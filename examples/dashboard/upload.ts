import type { IncomingMessage, ServerResponse } from "node:http";
import * as pt from "pintail";
import { BadRequest } from "./filters.js";

const MOST_BYTES = 100 * 2 ** 20;

/** The codes that blame the uploaded file, and not the server. */
const FAULTS_OF_THE_FILE: pt.ErrorCode[] = ["BAD_FILE", "LIMIT_EXCEEDED", "INVALID_VALUE"];

async function readUpload(
  session: pt.Session,
  request: IncomingMessage,
  name: string,
  signal: AbortSignal,
): Promise<pt.DataFrame> {
  // Node ends the body at this length, so the check cannot be cheated.
  if (!(Number(request.headers["content-length"]) <= MOST_BYTES))
    throw new BadRequest(`An upload needs a Content-Length of at most ${MOST_BYTES / 2 ** 20} MiB.`);
  try {
    // The request streams to a temporary file. Its name only chooses the reader, and never becomes a path.
    return await (/\.xls\w?$/i.test(name) ? session.readExcel(request, { signal }) : session.readCsv(request, { signal }));
  } catch (error) {
    throw error instanceof pt.PintailError && FAULTS_OF_THE_FILE.includes(error.code) ? new BadRequest(error.message) : error;
  }
}

/** Answers a workbook or a CSV file with a summary of its columns, or for `as=parquet` with its rows as Parquet. */
export async function answerUpload(
  session: pt.Session,
  request: IncomingMessage,
  response: ServerResponse,
  query: URLSearchParams,
  signal: AbortSignal,
): Promise<void> {
  const wanted = query.get("as") ?? "summary";
  if (wanted !== "summary" && wanted !== "parquet") throw new BadRequest('as must be "summary" or "parquet".');
  const frame = await readUpload(session, request, query.get("name") ?? "", signal);
  if (wanted === "parquet")
    return frame.toParquet(response.setHeader("content-type", "application/vnd.apache.parquet"), { signal });
  const [rows, present] = await Promise.all([frame.len({ signal }), frame.count().toList({ signal })]);
  const columns = frame.columns.map((name, i) => ({ name, dtype: frame.dtypes[name], missing: rows - present[i] }));
  response.setHeader("content-type", "application/json").end(JSON.stringify({ rows, columns }));
}
