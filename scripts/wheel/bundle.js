// `bundle.js DIR` makes DIR a built copy of the npm package, with the packages that it runs on, for the wheel to
// carry. The checkout is only read, so nothing that is installed or built there can reach the wheel.
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { root, run } from "../project.js";

const SHIPPED = ["kernel", "notebooks", "python", "LICENSE"];
const FOR_THE_BUILD = ["extension", "scripts", "src", "package-lock.json", "tsconfig.json"];

const bundle = resolve(process.argv[2]);
const isSource = (path) => !/^(\.|__pycache__$|node_modules$)/.test(basename(path));
for (const name of [...SHIPPED, ...FOR_THE_BUILD]) {
  cpSync(join(root, name), join(bundle, name), { recursive: true, filter: isSource });
}

// Of the tools for development, the build needs only the bundler.
const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const devDependencies = { esbuild: manifest.devDependencies.esbuild };
writeFileSync(join(bundle, "package.json"), JSON.stringify({ ...manifest, scripts: {}, devDependencies }, null, 2));
for (const script of ["install-packages.js", "build.js"]) run(process.execPath, join(bundle, "scripts", script));

run(process.execPath, join(bundle, "scripts", "wheel", "prune.js"));
for (const name of FOR_THE_BUILD) rmSync(join(bundle, name), { recursive: true });
// The bundled Z3's machine code fits only this processor.
for (const name of readdirSync(join(bundle, "dist"))) if (name.endsWith(".code")) rmSync(join(bundle, "dist", name));
