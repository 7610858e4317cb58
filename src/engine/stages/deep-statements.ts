import { type Block, blocksOf, forStorage } from "../../optimize/blocks.js";
import type { Select, Statement } from "../../optimize/select.js";
import { expectedLength, type Source } from "../../plan/source.js";
import { toSql } from "../../sql/compile.js";
import type { Readable } from "../../sql/dialect.js";
import type { Engine, RunOptions, StoredTable } from "../engine.js";

// DuckDB's time to plan a statement grows with the square of its depth or worse, and nothing interrupts the planner.
// A deep statement is therefore run in parts: some of its blocks are stored first, and the rest reads their tables.
// Depths are sums of the blocks' weights, in which a join counts about four.

const DEEPEST_WHOLE = 56;
const SHALLOWEST_PART = 32;
const DEEPEST_PART = 160;
// Each grouping above another doubles the time that the planner spends pushing filters down.
const MOST_GROUPINGS = 14;
// Planning a part of depth d takes about as long as storing this many times d² cells.
const CELLS_PER_SQUARE = 1000;
// Until a part has been stored and counted.
const UNKNOWN_LENGTH = 200_000;

interface Depth {
  readonly weight: number;
  readonly groupings: number;
}

const STORED: Depth = { weight: 0, groupings: 0 };

function depthOf({ inputs, weight, groups }: Block, known: ReadonlyMap<Block, Depth>): Depth {
  const most = (measure: keyof Depth): number =>
    inputs.reduce((deepest, input) => Math.max(deepest, (known.get(input) as Depth)[measure]), 0);
  return { weight: most("weight") + weight, groupings: most("groupings") + Number(groups) };
}

function isDeep(blocks: Iterable<Block>): boolean {
  const depths = new Map<Block, Depth>();
  for (const block of blocks) {
    const depth = depthOf(block, depths);
    if (depth.weight > DEEPEST_WHOLE || depth.groupings > MOST_GROUPINGS) return true;
    depths.set(block, depth);
  }
  return false;
}

/** The blocks of a statement that is run in parts; null if it is run whole. */
export function deepBlocks(statement: Statement, engine: Engine): ReadonlyMap<Select, Block> | null {
  // Most statements are too small to need a look.
  if (!engine.runsInParts || statement.size < 2 * MOST_GROUPINGS) return null;
  const blocks = blocksOf(statement);
  return isDeep(blocks.values()) ? blocks : null;
}

interface Context {
  readonly statement: Statement;
  /** Stored blocks are added to it. */
  readonly placements: Map<Source | Select, Readable>;
  readonly engine: Engine;
  readonly options: RunOptions;
}

/** Stores blocks of one statement, and drops each as soon as all that read it are stored. */
export class StoredBlocks {
  readonly #context: Context;
  readonly #blocks: ReadonlyMap<Select, Block>;
  /** How many blocks that are still to be computed read each one. */
  readonly #readers = new Map<Block, number>();
  readonly #tables = new Map<Block, StoredTable>();
  readonly #depths = new Map<Block, Depth>();
  readonly #lengths = new Map<Block, number>();

  constructor(blocks: ReadonlyMap<Select, Block>, context: Context) {
    this.#blocks = blocks;
    this.#context = context;
    for (const { inputs } of blocks.values())
      for (const input of inputs) this.#readers.set(input, (this.#readers.get(input) ?? 0) + 1);
  }

  /** Stores enough of what `root` reads to leave it shallow. Its sources must be in place. */
  async storeBelow(root: Select): Promise<void> {
    const top = this.#blocks.get(root) as Block;
    for (const block of this.#unstored(top)) {
      const depth = depthOf(block, this.#depths);
      this.#depths.set(block, depth);
      this.#lengths.set(block, this.#expectedLength(block));
      const cells = (this.#lengths.get(block) as number) * block.select.outputs.length;
      const pays = depth.weight >= SHALLOWEST_PART && cells <= CELLS_PER_SQUARE * depth.weight ** 2;
      const isFull = depth.weight >= DEEPEST_PART || depth.groupings >= MOST_GROUPINGS;
      if (block !== top && (pays || isFull)) await this.#store(block);
    }
  }

  async release(): Promise<void> {
    const tables = [...this.#tables.values()];
    this.#tables.clear();
    await Promise.allSettled(tables.map((table) => table.drop()));
  }

  /** `top` and the blocks that a statement for it would hold, each after those that it reads. */
  #unstored(top: Block): Block[] {
    const found = new Set([top]);
    for (const { inputs } of found) for (const input of inputs) if (!this.#tables.has(input)) found.add(input);
    return [...this.#blocks.values()].filter((block) => found.has(block));
  }

  #expectedLength({ select: { from, groupBy, limit }, inputs }: Block): number {
    if (groupBy?.length === 0) return 1;
    const scanned = from.kind === "scan" ? expectedLength(from.scan.source) : 0;
    const lengths = [
      scanned === Infinity ? UNKNOWN_LENGTH : scanned,
      ...inputs.map((input) => this.#lengths.get(input) as number),
    ];
    const length = lengths.reduce((a, b) => (from.kind === "union" ? a + b : Math.max(a, b)));
    return Math.min(length, limit?.count ?? Infinity);
  }

  /** The last block below `top` that a block outside `top` also reads. */
  #sharedUnder(top: Block): Block | undefined {
    const blocks = this.#unstored(top);
    const reads = new Map<Block, number>();
    for (const { inputs } of blocks) for (const input of inputs) reads.set(input, (reads.get(input) ?? 0) + 1);
    return blocks.findLast((block) => block !== top && reads.get(block) !== this.#readers.get(block));
  }

  async #store(block: Block): Promise<void> {
    // Computed twice, a sum of floats could differ between its readers.
    for (let shared = this.#sharedUnder(block); shared; shared = this.#sharedUnder(block)) await this.#store(shared);
    const { statement, placements, engine, options } = this.#context;
    const sql = toSql({ ...statement, root: forStorage(block.select) }, engine.dialect, placements);
    const table = await engine.storeQuery(sql, { signal: options.signal, onProgress: options.onProgress });
    this.#tables.set(block, table);
    placements.set(block.select, table.source);
    this.#depths.set(block, STORED);
    this.#lengths.set(block, table.length ?? UNKNOWN_LENGTH);

    const finished = [block];
    for (const { inputs } of finished) {
      for (const input of inputs) {
        this.#readers.set(input, (this.#readers.get(input) as number) - 1);
        if (this.#readers.get(input)) continue;
        const unread = this.#tables.get(input);
        this.#tables.delete(input);
        if (unread) await unread.drop();
        else finished.push(input);
      }
    }
  }
}
