import { describe } from "vitest";
import { files } from "../support/files.js";
import { damages } from "./damage.js";
import { meetings } from "./meetings.js";
import { roundTrips } from "./round-trip.js";

const scratch = files();

describe("round trips", () => roundTrips(40, scratch));
describe("damage", () => damages(100, scratch));
describe("two dtypes", () => meetings(150));
