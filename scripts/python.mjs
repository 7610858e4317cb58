// Runs a Python script with the pinned pandas: node scripts/python.mjs SCRIPT [ARGUMENTS]
import { spawnSync } from "node:child_process";
import { pythonWith } from "./venv.mjs";

const python = pythonWith(".venv", "scripts/requirements.txt");
process.exitCode = spawnSync(python, process.argv.slice(2), { stdio: "inherit" }).status ?? 1;
