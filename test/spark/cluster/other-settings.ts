import { beforeAll } from "vitest";
import { runSql } from "./sessions.js";

// pintail's own sessions never have these, but the text of `toSQL` may run anywhere.
const SETTINGS = {
  "spark.sql.ansi.enabled": false,
  "spark.sql.session.timeZone": "America/Sao_Paulo",
  "spark.sql.caseSensitive": true,
  "spark.sql.variable.substitute": true,
  // The suite's server has these off for speed, and a real cluster has them on.
  "spark.sql.adaptive.enabled": true,
  "spark.sql.codegen.wholeStage": true,
  "spark.sql.codegen.factoryMode": "FALLBACK",
  "spark.sql.constraintPropagation.enabled": true,
};

/** Turns ANSI mode off in a `sparkSession`, gives it a zone with clock changes, makes names case-sensitive, and generates code. */
export function useOtherSettings(spark) {
  beforeAll(async () => {
    for (const [key, value] of Object.entries(SETTINGS)) await runSql(spark.session, `set ${key} = ${value}`);
  });
}
