// usage: node bench/enumerator/run.js [PART OF A GRAMMAR'S NAME]
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const bundle = new URL("../../dist/bench/enumerator.js", import.meta.url);
await build({
  entryPoints: [fileURLToPath(new URL("measure.ts", import.meta.url))],
  outfile: fileURLToPath(bundle),
  bundle: true,
  packages: "external",
  format: "esm",
  platform: "node",
});
await import(bundle.href);
