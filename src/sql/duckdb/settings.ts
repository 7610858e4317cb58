// The DuckDB settings on which pintail's answers depend. A test holds the list of all the others.

/** The value that each must have, as `current_setting` prints it. A connection can set these for itself alone. */
export const CONNECTION_SETTINGS: Readonly<Record<string, string>> = {
  // The default follows the process's locale, and a Thai or Persian one has other years.
  Calendar: "gregorian",
  // Only users' own SQL reads it. The default is the machine's.
  TimeZone: "UTC",
  allow_parser_override_extension: "DEFAULT",
  binary_as_string: "false",
  default_collation: "",
  default_null_order: "NULLS_LAST",
  default_order: "ASCENDING",
  disable_timestamptz_casts: "false",
  enable_geoparquet_conversion: "true",
  errors_as_json: "false",
  explain_output: "PHYSICAL_ONLY",
  ieee_floating_point_ops: "true",
  integer_division: "false",
  old_implicit_casting: "false",
  preserve_identifier_case: "true",
  preserve_insertion_order: "true",
  scalar_subquery_error_on_multiple_rows: "true",
  validate_external_file_cache: "VALIDATE_ALL",
};

/** The same for those that only a whole instance can have. */
export const INSTANCE_SETTINGS: Readonly<Record<string, string>> = {
  __delta_only_variant_encoding_enabled: "false",
  disabled_optimizers: "",
};

/** Whether a value of `disabled_optimizers` matters: blocks that are not inlined are stored, and lose their order. */
export const disablesInlining = (optimizers: string): boolean => /\b(cte_inlining|all)\b/i.test(optimizers);

export const NEEDED_SETTINGS: Readonly<Record<string, string>> = { ...CONNECTION_SETTINGS, ...INSTANCE_SETTINGS };

export const SETTING_ALIASES: Readonly<Record<string, string>> = { null_order: "default_null_order" };

/** The needed setting that a user's SET or RESET would change, if any. `bare` is the `bareText` of `text`. */
export function neededSettingIn(text: string, bare: string): string | undefined {
  const match = /^(\s*(?:re)?set\b\s*(?:(?:global|session|local)\b\s*)?)(\w+|'+)/i.exec(bare);
  if (!match) return undefined;
  const written = text.slice(match[1].length, match[0].length).replaceAll('"', "").toLowerCase();
  const name = Object.hasOwn(SETTING_ALIASES, written) ? SETTING_ALIASES[written] : written;
  if (name === "disabled_optimizers" && !disablesInlining(text)) return undefined;
  return Object.keys(NEEDED_SETTINGS).find((needed) => needed !== "TimeZone" && needed.toLowerCase() === name);
}
