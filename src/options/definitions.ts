export const STORAGE_LEVELS = [
  "NONE",
  "DISK_ONLY",
  "DISK_ONLY_2",
  "DISK_ONLY_3",
  "MEMORY_ONLY",
  "MEMORY_ONLY_2",
  "MEMORY_ONLY_SER",
  "MEMORY_ONLY_SER_2",
  "MEMORY_AND_DISK",
  "MEMORY_AND_DISK_2",
  "MEMORY_AND_DISK_SER",
  "MEMORY_AND_DISK_SER_2",
  "OFF_HEAP",
  "LOCAL_CHECKPOINT",
] as const;

/** Where rows are kept. The names are Spark's. */
export type StorageLevel = (typeof STORAGE_LEVELS)[number];

/** Any object that can draw: it gets the plot's data and returns whatever it likes. */
export interface PlottingBackend {
  plot(request: never): unknown;
}

/** Every option and the type of its value. */
export interface OptionValues {
  "display.max_rows": number | null;
  "compute.max_rows": number | null;
  "compute.shortcut_limit": number;
  "compute.ops_on_diff_frames": boolean;
  "compute.default_index_type": "sequence" | "distributed-sequence" | "distributed";
  "compute.default_index_cache": StorageLevel;
  "compute.ordered_head": boolean;
  "compute.eager_check": boolean;
  "compute.isin_limit": number;
  "compute.pandas_fallback": boolean;
  "compute.kernels": boolean;
  "plotting.max_rows": number;
  "plotting.sample_ratio": number | null;
  "plotting.backend": "plotly" | "vega-lite" | PlottingBackend;
}

export type OptionName = keyof OptionValues;

interface Rule {
  /** Completes "The option must be …". */
  readonly expects: string;
  accepts(value: unknown): boolean;
}

export interface Definition<T> extends Rule {
  readonly initial: T;
  readonly doc: string;
}

const count: Rule = {
  expects: "a whole number, 0 or more",
  accepts: (value) => Number.isSafeInteger(value) && (value as number) >= 0,
};
const flag: Rule = { expects: "true or false", accepts: (value) => typeof value === "boolean" };
const share: Rule = {
  expects: "a number from 0 to 1",
  accepts: (value) => typeof value === "number" && value >= 0 && value <= 1,
};
const orNull = (rule: Rule): Rule => ({
  expects: `${rule.expects}, or null`,
  accepts: (value) => value === null || rule.accepts(value),
});
const oneOf = (names: readonly string[]): Rule => ({
  expects: `one of ${names.map((name) => `"${name}"`).join(", ")}`,
  accepts: (value) => names.includes(value as string),
});
const backend: Rule = {
  expects: '"plotly", "vega-lite" or an object with a plot method',
  accepts: (value) =>
    value === "plotly" || value === "vega-lite" || typeof (value as PlottingBackend | null)?.plot === "function",
};

export const DEFINITIONS: { readonly [N in OptionName]: Definition<OptionValues[N]> } = {
  "display.max_rows": { initial: 1000, ...orNull(count), doc: "Rows that show and toText fetch and print. null prints all." },
  "compute.max_rows": {
    initial: 1000,
    ...orNull(count),
    doc: "Most rows that may become columns, in transpose, pivot and getDummies. null sets no limit.",
  },
  "compute.shortcut_limit": {
    initial: 1000,
    ...count,
    doc: "Rows used to infer the result type of a callback that has no hint.",
  },
  "compute.ops_on_diff_frames": {
    initial: false,
    ...flag,
    doc: "Allows operations between frames that need a join on their indexes.",
  },
  "compute.default_index_type": {
    initial: "distributed-sequence",
    ...oneOf(["sequence", "distributed-sequence", "distributed"]),
    doc: "How a frame with no index of its own numbers its rows. Read when the frame is made.",
  },
  "compute.default_index_cache": {
    initial: "MEMORY_AND_DISK_SER",
    ...oneOf(STORAGE_LEVELS),
    doc: "Where a source with no stable row position is kept while it is numbered.",
  },
  "compute.ordered_head": { initial: false, ...flag, doc: "Makes head sort by row order even when nothing sorted the frame." },
  "compute.eager_check": {
    initial: true,
    ...flag,
    doc: "Compiles validations, such as for missing labels and lossy casts, into the query.",
  },
  "compute.isin_limit": {
    initial: 80,
    ...count,
    doc: "Longest list that isin writes into the query. A longer one becomes a semi join.",
  },
  "compute.pandas_fallback": { initial: false, ...flag, doc: "Runs in JavaScript what the engine cannot express." },
  "compute.kernels": {
    initial: true,
    ...flag,
    doc: "Lets DuckDB run work in row order, such as cumsum and rolling, as one-pass loops. Read when a query runs.",
  },
  "plotting.max_rows": { initial: 1000, ...count, doc: "Most rows that bar, pie and scatter plots draw." },
  "plotting.sample_ratio": {
    initial: null,
    ...orNull(share),
    doc: "Share of rows that line and area plots draw. null aims at plotting.max_rows rows.",
  },
  "plotting.backend": { initial: "plotly", ...backend, doc: "What draws plots." },
};
