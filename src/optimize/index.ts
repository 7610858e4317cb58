import type { Query } from "../plan/relation.js";
import { antiJoins } from "./anti-joins.js";
import { bareComparisons } from "./bare-comparisons.js";
import { buildBlocks } from "./build-blocks.js";
import { addCheckpoints } from "./checkpoints.js";
import { chooseForms, kernelsForSorts } from "./choose-kernels.js";
import { recomputeColumns } from "./computed-columns.js";
import { joinOnCodes } from "./dictionary-joins.js";
import { testDictionaries } from "./dictionary-tests.js";
import { groupSlots } from "./group-slots.js";
import { inlineFunctions } from "./inline-functions.js";
import type { TemplateCosts } from "./layers.js";
import { mergeScalars } from "./merge-scalars.js";
import { joinByPosition } from "./positional-join.js";
import { prune } from "./prune.js";
import { useScanOrder } from "./scan-order.js";
import type { Statement } from "./select.js";
import { share } from "./share.js";
import { topPerGroup } from "./top-per-group.js";

export type Pass = (query: Query) => Query;

/** What the optimiser must know about the engine. */
export interface Target {
  readonly costs: TemplateCosts;
  /** Rows leave a scan in order and stay so through filters and projections. */
  readonly keepsScanOrder: boolean;
  /** Whether `head` may give any rows when nothing sorted the frame and `compute.ordered_head` is off. */
  readonly headTakesAnyRows: boolean;
  /** Rewrites that the engine cannot do without. They run last, also when the optimiser is off. */
  readonly requiredPasses: readonly Pass[];
  /** The statement is about to run, so a file's `computed` columns can come from its kept rows. */
  readonly readsKeptColumns?: boolean;
  /** The statement is about to run on an engine that can call kernels. */
  readonly callsKernels?: boolean;
  /** No other statement of the query reads its users' functions, so they may be kernels too. */
  readonly ownsFunctions?: boolean;
}

const PASSES: readonly Pass[] = [prune, share, mergeScalars, bareComparisons, addCheckpoints];

// These suit an embedded engine: one that keeps scan order, and so has cheap row positions, and that has dictionaries.
const SCAN_PASSES: readonly Pass[] = [joinByPosition, topPerGroup, antiJoins, testDictionaries, joinOnCodes];

/** With `enabled` off, the statement is the plan as written: the baseline that tests compare against. */
export function optimize(query: Query, target: Target, enabled = true): Statement {
  const kernels = enabled && !!target.callsKernels;
  const optional = [
    ...PASSES,
    ...(target.keepsScanOrder ? SCAN_PASSES : []),
    ...(kernels ? [kernelsForSorts] : []),
    ...(kernels && target.ownsFunctions ? [inlineFunctions] : []),
  ];
  const chosen = chooseForms(query, kernels);
  const given = target.readsKeptColumns ? chosen : recomputeColumns(chosen);
  const rewritten = [...(enabled ? optional : []), ...target.requiredPasses].reduce((current, pass) => pass(current), given);
  const statement = buildBlocks(rewritten, {
    costs: target.costs,
    refine: enabled && target.keepsScanOrder ? useScanOrder : (segment) => segment,
    skipsOptionalSorts: enabled && target.headTakesAnyRows,
  });
  return enabled && target.keepsScanOrder ? { ...statement, groupSlots: groupSlots(rewritten) } : statement;
}
