import type { MovingStatistic } from "../../plan/kernel.js";
import { type Budget, Queues } from "../memory.js";
import type { Moves, Statistic } from "./spans.js";

// A moving rank or count of distinct values, at a logarithmic cost for each row. Each group's window is a treap: a search
// tree by value that is also a heap by a scrambled node number, which keeps it balanced whatever order the values come in.

type Ranking = MovingStatistic & { readonly name: "rank" | "nunique" };

// A node's children, the number of copies of its value, and the number of values in its subtree. Node 0 is no node.
const [LEFT, RIGHT, COPIES, SIZE, WIDTH] = [0, 1, 2, 3, 4];

function priority(node: number): number {
  const mixed = Math.imul(node ^ (node >>> 15), 0x2c1b3c6d);
  return Math.imul(mixed ^ (mixed >>> 13), 0x297a2d39);
}

/** Trees of values, which share their nodes. A method that changes a tree takes its root and gives the new one. */
class Treaps {
  readonly #budget: Budget;
  #links = new Int32Array(0);
  #values = new Float64Array(0);
  #used = 1;
  /** The first of a list of unused nodes, each of which has the next as its left child. */
  #free = 0;
  /** The number of nodes in all trees, which is that of their distinct values. */
  nodes = 0;
  /** What `locate` found: how many values in the tree are below the one it was given, and how many equal it. */
  below = 0;
  equal = 0;

  constructor(budget: Budget) {
    this.#budget = budget;
  }

  /** Makes room for `count` more values. */
  reserve(count: number): void {
    this.#values = this.#budget.grown(this.#values, this.#used + count);
    this.#links = this.#budget.grown(this.#links, WIDTH * (this.#used + count));
  }

  size(root: number): number {
    return this.#links[WIDTH * root + SIZE];
  }

  add(root: number, x: number): number {
    if (root === 0) return this.#leaf(x);
    const links = this.#links;
    const at = WIDTH * root;
    links[at + SIZE]++;
    if (x === this.#values[root]) {
      links[at + COPIES]++;
      return root;
    }
    const side = x < this.#values[root] ? LEFT : RIGHT;
    const child = this.add(links[at + side], x);
    links[at + side] = child;
    return priority(child) > priority(root) ? this.#raise(root, side) : root;
  }

  /** `x` must be in the tree. */
  remove(root: number, x: number): number {
    const links = this.#links;
    const at = WIDTH * root;
    links[at + SIZE]--;
    if (x !== this.#values[root]) {
      const side = x < this.#values[root] ? LEFT : RIGHT;
      links[at + side] = this.remove(links[at + side], x);
      return root;
    }
    if (--links[at + COPIES] > 0) return root;
    const joined = this.#join(links[at + LEFT], links[at + RIGHT]);
    links[at + LEFT] = this.#free;
    this.#free = root;
    this.nodes--;
    return joined;
  }

  /** Sets `below` and `equal` for `x`, which must be in the tree. */
  locate(root: number, x: number): void {
    const links = this.#links;
    let below = 0;
    let node = root;
    while (x !== this.#values[node]) {
      const next = links[WIDTH * node + (x < this.#values[node] ? LEFT : RIGHT)];
      if (x > this.#values[node]) below += this.size(node) - this.size(next);
      node = next;
    }
    this.below = below + this.size(links[WIDTH * node + LEFT]);
    this.equal = links[WIDTH * node + COPIES];
  }

  #leaf(x: number): number {
    const links = this.#links;
    const node = this.#free || this.#used++;
    const at = WIDTH * node;
    if (node === this.#free) this.#free = links[at + LEFT];
    links[at + LEFT] = links[at + RIGHT] = 0;
    links[at + COPIES] = links[at + SIZE] = 1;
    this.#values[node] = x;
    this.nodes++;
    return node;
  }

  /** Puts the child on one side above its parent. */
  #raise(parent: number, side: number): number {
    const links = this.#links;
    const child = links[WIDTH * parent + side];
    const inner = links[WIDTH * child + 1 - side];
    const all = this.size(parent);
    links[WIDTH * parent + side] = inner;
    links[WIDTH * parent + SIZE] = all - this.size(child) + this.size(inner);
    links[WIDTH * child + 1 - side] = parent;
    links[WIDTH * child + SIZE] = all;
    return child;
  }

  /** One tree of two, where all values of `low` are below those of `high`. */
  #join(low: number, high: number): number {
    if (low === 0 || high === 0) return low || high;
    const links = this.#links;
    const all = this.size(low) + this.size(high);
    const top = priority(low) > priority(high) ? low : high;
    links[WIDTH * top + SIZE] = all;
    if (top === low) links[WIDTH * low + RIGHT] = this.#join(links[WIDTH * low + RIGHT], high);
    else links[WIDTH * high + LEFT] = this.#join(low, links[WIDTH * high + LEFT]);
    return top;
  }
}

export class Ranks implements Statistic {
  readonly #spec: Ranking;
  readonly #least: number;
  readonly #budget: Budget;
  readonly #window: Queues;
  readonly #trees: Treaps;
  /** For each group: the root of its tree, and the number of distinct values in it. */
  #groups = new Int32Array(0);

  constructor(spec: Ranking, least: number, budget: Budget) {
    this.#spec = spec;
    this.#least = least;
    this.#budget = budget;
    this.#window = new Queues(budget, 1);
    this.#trees = new Treaps(budget);
  }

  reserve(groupCount: number): void {
    this.#window.reserve(groupCount);
    this.#groups = this.#budget.grown(this.#groups, 2 * groupCount);
  }

  /** The rank of the last value in a group's window. */
  #rank({ method, ascending, pct }: Ranking & { readonly name: "rank" }, group: number, root: number): number {
    const window = this.#window;
    const trees = this.#trees;
    const last = window.data[window.at(group, window.tail(group) - 1)];
    if (Number.isNaN(last)) return last;
    trees.locate(root, last);
    const ahead = ascending ? trees.below : trees.size(root) - trees.below - trees.equal;
    const rank = ahead + (method === "min" ? 1 : method === "max" ? trees.equal : (trees.equal + 1) / 2);
    return pct ? rank / trees.size(root) : rank;
  }

  slide(group: number, { leaves, enters, xs }: Moves, from: number, to: number, out: Float64Array): void {
    const spec = this.#spec;
    const window = this.#window;
    const trees = this.#trees;
    trees.reserve(to - from);
    let root = this.#groups[2 * group];
    const ofOthers = trees.nodes - this.#groups[2 * group + 1];
    for (let move = from; move < to; move++) {
      for (let count = leaves[move]; count > 0; count--) {
        const leaving = window.data[window.shift(group)];
        if (!Number.isNaN(leaving)) root = trees.remove(root, leaving);
      }
      if (enters === null || enters[move]) {
        const at = window.push(group);
        window.data[at] = xs[move];
        if (!Number.isNaN(xs[move])) root = trees.add(root, xs[move]);
      }
      if (trees.size(root) < this.#least) out[move] = Number.NaN;
      else out[move] = spec.name === "rank" ? this.#rank(spec, group, root) : trees.nodes - ofOthers;
    }
    this.#groups[2 * group] = root;
    this.#groups[2 * group + 1] = trees.nodes - ofOthers;
  }
}
