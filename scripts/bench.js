// `npm run bench -- DIR`: see docs/benchmarks.md.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { root, run } from "./project.js";
import { pythonFor } from "./python.js";

run(process.execPath, "scripts/install-packages.js");
run(process.execPath, "scripts/build.js");
const command = [join(root, "bench", "corpus", "main.py"), ...process.argv.slice(2)];
// npm runs scripts in the project's folder, but relative paths mean the caller's.
const { status } = spawnSync(pythonFor("bench/corpus"), command, { cwd: process.env.INIT_CWD, stdio: "inherit" });
process.exit(status ?? 1);
