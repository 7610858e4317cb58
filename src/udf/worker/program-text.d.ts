/**
 * `program.ts` and its imports as one script, which `scripts/worker-program.mjs` supplies when pintail is built.
 * It is a string so that a worker needs no file beside the package, and no user's bundler or minifier can rewrite it.
 */
export declare const WORKER_PROGRAM: string;
