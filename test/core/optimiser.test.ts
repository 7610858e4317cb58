import { testOptimiser } from "./optimiser-suite.js";

// The first of the programs that optimiser.sweep.ts runs.
testOptimiser({ small: 0.3, large: 0.2 });
