import { test } from "vitest";
import { plotsMoveLittle } from "./many-rows.js";

test("a plot of 10 million rows moves only what it draws", () => plotsMoveLittle(10_000_000));
