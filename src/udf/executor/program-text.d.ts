/** `program.ts` and its imports as one script, which `scripts/worker-program.mjs` supplies when pintail is built. */
export declare const EXECUTOR_PROGRAM: string;
