import { test } from "vitest";
import { files } from "../support/files.js";
import { ENTRY_POINTS, expectAgreement, SPELLINGS } from "./entry-points.js";

const { file } = files();

test.each(Object.keys(ENTRY_POINTS))("%s reads every spelling as pandas does", (name) => expectAgreement(name, SPELLINGS, file));
