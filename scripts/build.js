// Bundles src/ into dist/. Bundling matters for speed: every run and every worker would otherwise
// open a hundred modules. Each `NAME.main.ts` is a program of its own and becomes `dist/NAME.main.js`.
import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, readdirSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";
import { buildExtension } from "./build-extension.js";
import { root } from "./project.js";

const dist = join(root, "dist");
const entryPoints = readdirSync(join(root, "src"), { recursive: true })
  .filter((file) => file.endsWith(".main.ts") || file === "index.ts")
  .map((file) => ({ in: join(root, "src", file), out: basename(file, ".ts") }));

for (const file of existsSync(dist) ? readdirSync(dist) : []) {
  if (/\.(c?js|bytecode)$/.test(file)) rmSync(join(dist, file));
}
const common = { bundle: true, packages: "external", platform: "node", target: "node20", logLevel: "warning" };
await build({
  ...common,
  entryPoints,
  outdir: dist,
  splitting: true,
  format: "esm",
});
// See src/cli/bytecode.ts.
await build({
  ...common,
  entryPoints: [join(root, "src", "cli", "solve.ts")],
  outfile: join(dist, "solve.cjs"),
  format: "cjs",
  define: { "import.meta.url": "importMetaUrl" },
  // Finding and compiling the small packages would take longer than running them.
  packages: "bundle",
  external: ["acorn", "eslint-scope", "jpeg-js", "mathjs", "sucrase", "z3-solver", "zeromq"],
  // Reading and hashing the text is a part of each start.
  minifyWhitespace: true,
  lineLimit: 160,
  supported: { "dynamic-import": false },
});
// These start for every query that needs the bundled Z3, and a single script loads faster than ES modules.
await build({
  ...common,
  entryPoints: entryPoints
    .filter(({ out }) => ["z3.main", "z3-thread.main"].includes(out))
    .map((entry) => ({ ...entry, out: basename(entry.out, ".main") })),
  outdir: dist,
  outExtension: { ".js": ".cjs" },
  format: "cjs",
  define: { "import.meta.url": "importMetaUrl" },
  banner: { js: 'const importMetaUrl = require("node:url").pathToFileURL(__filename).href;' },
});
execFileSync(process.execPath, [join(dist, "precompile.main.js"), join(root, "scripts", "warm-up.sl")]);
if (existsSync(join(dist, "smto.main.js"))) chmodSync(join(dist, "smto.main.js"), 0o755);
await buildExtension();
