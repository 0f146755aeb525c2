// Run by the build: solves a problem, and saves the bytecode that this took.
import { loadSolve } from "./precompiled.js";

const { solve, save } = loadSolve();
process.on("exit", save);
await solve(process.argv[2], { exec: false, timeout: 20, json: true });
