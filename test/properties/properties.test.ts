import { describe } from "vitest";
import { files } from "../support/files.js";
import { damages } from "./damage.js";
import { meetings } from "./meetings.js";
import { roundTrips } from "./round-trip.js";

const scratch = files();

// For a long run, see runs.ts.
describe("round trips", () => roundTrips(3, scratch));
describe("damage", () => damages(8, scratch));
describe("two dtypes", () => meetings(10));
