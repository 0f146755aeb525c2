// Bundles extension/ into dist/labextension, laid out as JupyterLab expects a prebuilt extension.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";
import { root } from "./project.js";

const source = join(root, "extension");
const target = join(root, "dist", "labextension");
const readManifest = (folder) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
const manifest = readManifest(source);

/** Turns each import of a package into a look-up of the page's own copy. Nothing but our code is bundled. */
const sharedPackages = {
  name: "shared-packages",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^[@\w][^:]/ }, ({ path }) =>
      path in manifest.jupyterlab.sharedPackages
        ? { path, namespace: "shared" }
        : { errors: [{ text: `List ${path} under sharedPackages in extension/package.json.` }] },
    );
    onLoad({ filter: /./, namespace: "shared" }, ({ path }) => ({
      contents: `module.exports = require("./shared.ts").sharedModules.get(${JSON.stringify(path)});`,
      resolveDir: join(source, "src"),
    }));
  },
};

export async function buildExtension() {
  rmSync(target, { recursive: true, force: true });
  const { metafile } = await build({
    absWorkingDir: source,
    entryPoints: ["./src/container.ts"],
    // Browsers cache these files for good, so the name must change with the contents.
    entryNames: "remoteEntry.[hash]",
    outdir: join(target, "static"),
    bundle: true,
    format: "iife",
    target: "es2022",
    plugins: [sharedPackages],
    metafile: true,
    logLevel: "warning",
  });
  const _build = { load: `static/${basename(Object.keys(metafile.outputs)[0])}`, extension: "./extension" };
  const { version, license } = readManifest(root);
  const built = { ...manifest, version, license, jupyterlab: { ...manifest.jupyterlab, _build } };
  const install = { packageManager: "npm", packageName: manifest.name, uninstallInstructions: "Run `smto uninstall`." };
  writeFileSync(join(target, "package.json"), JSON.stringify(built, null, 2));
  writeFileSync(join(target, "install.json"), JSON.stringify(install, null, 2));
}
