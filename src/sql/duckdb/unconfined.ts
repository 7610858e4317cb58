// Table functions that set a file for DuckDB's own output despite locked settings, and those that run SQL held in a value.
// Quoted text is searched too, since a function's name may be quoted. U& spells a name in escapes.
const UNCONFINED = /\b(enable_profiling|enable_logging|json_execute_serialized_sql)\b|\b(query)"?[^!-~]*(?:\(|\/\*|--)|\b(u&)"/i;

/** What in a user's SQL could reach past `allowed_directories`, if anything. */
export function unconfinedCall(text: string): string | undefined {
  return UNCONFINED.exec(text)?.slice(1).find(Boolean);
}
