import { describe } from "vitest";
import { damages } from "./damage.js";
import { meetings } from "./meetings.js";
import { roundTrips } from "./round-trip.js";

// For a long run, see runs.ts.
describe("round trips", () => roundTrips(3));
describe("damage", () => damages(8));
describe("two dtypes", () => meetings(10));
