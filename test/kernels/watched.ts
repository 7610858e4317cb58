import * as pt from "pintail";

/** A session, and the statements that it has run. */
export async function watched(settings = {}) {
  const statements: string[] = [];
  const session = await pt.connect(undefined, { ...settings, onQuery: ({ sql }) => void statements.push(sql) });
  return { session, statements };
}
