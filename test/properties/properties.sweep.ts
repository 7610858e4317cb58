import { describe } from "vitest";
import { damages } from "./damage.js";
import { meetings } from "./meetings.js";
import { roundTrips } from "./round-trip.js";

describe("round trips", () => roundTrips(60));
describe("damage", () => damages(120));
describe("two dtypes", () => meetings(200));
