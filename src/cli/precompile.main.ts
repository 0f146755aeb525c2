// Run by the build: solves a problem, and saves the bytecode that this took. Then saves Z3's machine code, unless
// that is there already. Where it cannot be saved, Z3 only starts more slowly.
import { spawnSync } from "node:child_process";
import { programPath } from "../support/paths.js";
import { loadSolve } from "./bytecode.js";

spawnSync(process.execPath, [programPath("z3-precompile")], { stdio: "ignore" });
const { solve, save } = loadSolve();
process.on("exit", save);
await solve(process.argv[2], { exec: false, timeout: process.uptime() + 60, json: true });
