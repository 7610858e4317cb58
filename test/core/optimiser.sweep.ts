import { testOptimiser } from "./optimiser-suite.js";

testOptimiser({ small: 1, large: 1 });
