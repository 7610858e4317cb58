// Prints the results of the three ported programs: npm run ported
import { results as cleaning } from "./cleaning.js";
import { results as cohorts } from "./cohorts.js";
import { results as seasons } from "./seasons.js";

for (const [name, result] of Object.entries({ ...cohorts, ...seasons, ...cleaning })) {
  console.log(`\n${name}\n`);
  await result.show(14);
}
