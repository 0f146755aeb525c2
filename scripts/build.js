// Bundles src/ into dist/. Bundling matters for speed: every run and every worker would otherwise
// open a hundred modules. Each `NAME.main.ts` is a program of its own and becomes `dist/NAME.main.js`.
import { chmodSync, existsSync, readdirSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";
import { buildExtension } from "./build-extension.js";
import { root } from "./project.js";

const dist = join(root, "dist");
const entries = readdirSync(join(root, "src"), { recursive: true }).filter(
  (file) => file.endsWith(".main.ts") || file === "index.ts",
);

for (const file of existsSync(dist) ? readdirSync(dist) : []) {
  if (file.endsWith(".js")) rmSync(join(dist, file));
}
await build({
  entryPoints: entries.map((file) => ({ in: join(root, "src", file), out: basename(file, ".ts") })),
  outdir: dist,
  bundle: true,
  splitting: true,
  packages: "external",
  format: "esm",
  platform: "node",
  target: "node20",
  logLevel: "warning",
});
if (existsSync(join(dist, "smto.main.js"))) chmodSync(join(dist, "smto.main.js"), 0o755);
await buildExtension();
