import { queryNodes } from "../../plan/graph.js";
import { LONG, scanLength } from "../../plan/long-scans.js";
import type { Query } from "../../plan/relation.js";
import { prune } from "../prune.js";
import { share } from "../share.js";
import { simplifyCorrelations } from "./correlations.js";
import { lookUpBySlot } from "./look-ups.js";
import { subtractOffsets } from "./offsets.js";
import type { Probe } from "./probe.js";
import { quantilesByHistogram } from "./quantiles.js";
import { totalsAsConstants } from "./totals.js";
import { searchZoneOffsets } from "./zone-offsets.js";

// Adaptive passes rewrite a query on long data just before it runs, with what small queries of their own find out.
// They are for DuckDB, and no part of the SQL that a user can ask for.

const PASSES: readonly ((query: Query, probe: Probe) => Promise<Query>)[] = [
  quantilesByHistogram,
  simplifyCorrelations,
  totalsAsConstants,
  lookUpBySlot,
  searchZoneOffsets,
];

export async function adapt(given: Query, probe: Probe): Promise<Query> {
  const query = await subtractOffsets(given, probe);
  if (!queryNodes(query).some((node) => node.kind === "scan" && scanLength(node) >= LONG)) return query;
  // Only what the result reads is worth a probe.
  let current = share(prune(query));
  for (const pass of PASSES) current = await pass(current, probe);
  return current;
}
