import { describe } from "vitest";
import { damages } from "./damage.js";
import { meetings } from "./meetings.js";
import { roundTrips } from "./round-trip.js";

describe("round trips", () => roundTrips(40));
describe("damage", () => damages(100));
describe("two dtypes", () => meetings(150));
