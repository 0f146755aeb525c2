// Run by bundle.js in its copy: deletes what nothing loads from node_modules. Licences stay with their packages.
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build, stop } from "esbuild";
import { root } from "../project.js";

/** Maps, types, sources, tests and manuals. */
const NEVER_LOADED =
  /(\.(map|[cm]?ts|md|tsbuildinfo|flow)$|(^|\/)(\.[^/]+|tests?|docs?|examples?|coverage|benchmarks?)(\/|$))/i;
const LICENCE = /(^|\/)(licen[cs]e|copying|notice)[^/]*$/i;

/** In these packages, the only files to keep. */
const ONLY = {
  "cmake-ts": /^build\/loader\.js$/,
  "z3-solver": /^build\/(z3-built\.|node\.js|kill-threads\.js|(high|low)-level\/)/,
  zeromq: /^(lib|build)\/|^v5-compat\.js$/,
};

/** ZeroMQ's addons use Node-API, so one serves every Node. On Linux, those for other ABIs need glibc 2.38. */
const ADDON_ABI = { linux: 127, darwin: 115, win32: 115 };

const readJson = (...path) => JSON.parse(readFileSync(join(root, ...path), "utf8"));
const filesIn = (folder) =>
  readdirSync(join(root, folder), { recursive: true, withFileTypes: true })
    .filter((entry) => !entry.isDirectory())
    .map((entry) => join(entry.parentPath, entry.name).slice(join(root, folder, "/").length).replaceAll("\\", "/"));

/** The folder of the package that holds a file, and the rest of its path. */
function split(file) {
  const [, folder, name, rest] = /^(.*node_modules\/((?:@[^/]+\/)?[^/]+))\/(.*)$/.exec(file) ?? [];
  return { folder, name, rest };
}

/** The files that our programs load, or a user's oracle would by importing one of our dependencies. */
async function loadedFiles() {
  const programs = readdirSync(join(root, "dist")).filter((file) => file.endsWith(".js"));
  const packages = Object.keys(readJson("package.json").dependencies);
  const imports = [...programs.map((file) => `./dist/${file}`), ...packages];
  const { metafile } = await build({
    stdin: { contents: imports.map((path) => `import(${JSON.stringify(path)});`).join("\n"), resolveDir: root },
    absWorkingDir: root,
    bundle: true,
    platform: "node",
    format: "esm",
    // These are Node's own rules, where a bundler would also heed "module" and "sideEffects".
    mainFields: ["main"],
    conditions: [],
    ignoreAnnotations: true,
    write: false,
    metafile: true,
    logLevel: "error",
  });
  await stop();
  return new Set(Object.keys(metafile.inputs));
}

/** Keeps one addon for each system, so that the wheel installs on any. Yields their paths. */
function chooseAddons() {
  const folder = "node_modules/zeromq/build";
  const chosen = Object.entries(readJson(folder, "manifest.json")).filter(([config]) => {
    const { os, arch, abi } = JSON.parse(config);
    return abi === ADDON_ABI[os] && arch !== "ia32";
  });
  const paths = chosen.map(([, path]) => `${folder}/${path.replaceAll("\\", "/")}`);
  if (!paths.some((path) => path.includes("/linux/x64/") && existsSync(join(root, path)))) {
    throw new Error("This version of zeromq has other addons. Update ADDON_ABI.");
  }
  writeFileSync(join(root, folder, "manifest.json"), JSON.stringify(Object.fromEntries(chosen)));
  return new Set(paths);
}

const loaded = await loadedFiles();
const packages = new Set([...loaded].map((file) => split(file).folder));
const addons = chooseAddons();

function isNeeded(file) {
  const { folder, name, rest } = split(file);
  if (!folder || !packages.has(folder)) return false;
  if (loaded.has(file) || rest === "package.json" || (LICENCE.test(rest) && !rest.includes("/"))) return true;
  if (name === "zeromq" && rest.endsWith(".node")) return addons.has(file);
  return !NEVER_LOADED.test(rest) && (ONLY[name]?.test(rest) ?? true);
}

for (const file of filesIn("node_modules").map((path) => `node_modules/${path}`)) {
  if (!isNeeded(file)) rmSync(join(root, file));
}
