/** Set in each of pintail's own sessions, so that a statement means the same on every cluster. */
export const SPARK_SETTINGS: Readonly<Record<string, string>> = {
  "spark.sql.ansi.enabled": "true",
  "spark.sql.session.timeZone": "UTC",
  "spark.sql.caseSensitive": "false",
  "spark.sql.timestampType": "TIMESTAMP_LTZ",
  "spark.sql.legacy.timeParserPolicy": "CORRECTED",
  "spark.sql.parser.escapedStringLiterals": "false",
  "spark.sql.parser.quotedRegexColumnNames": "false",
  // The analyser takes a pass for each level of an expression, and gives up after 100.
  "spark.sql.analyzer.maxIterations": "100000",
  // Otherwise Spark fills in variables, also inside strings.
  "spark.sql.variable.substitute": "false",
};
