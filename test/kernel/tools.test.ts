// The kernel under the tools around Jupyter: nbval, papermill, jupytext and `jupyter run`.
import { execFile } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";
import { beforeAll, describe, expect, it } from "vitest";
import { packagePath } from "../../src/support/paths.js";
import { notebookOf, scratch } from "../jupyter/support.js";
import { isolated, python, smto } from "./support.js";

const exec = promisify(execFile);
const cwd = scratch();
const env = { ...isolated(), PYTHONPATH: [packagePath("python"), entryPoints()].join(delimiter) };
beforeAll(() => exec(process.execPath, [smto, "install"], { env }));

const tool = async (...args: string[]) => (await exec(python, ["-B", "-m", ...args], { cwd, env })).stdout;
const write = (name: string, notebook: object) => (writeFileSync(join(cwd, name), JSON.stringify(notebook)), name);
const cellsOf = (name: string) => JSON.parse(readFileSync(join(cwd, name), "utf8")).cells;
const textOf = (output: { data: Record<string, string[]> }) => output.data["text/plain"].join("");

/** A folder that declares the entry points of pyproject.toml, as pip would on installing the wheel. */
function entryPoints(): string {
  const folder = scratch();
  const info = join(folder, "smto_kernel-0.dist-info");
  const groups = readFileSync(packagePath("pyproject.toml"), "utf8").match(/(?<=\[project\.entry-points\.)[^[]*/g);
  mkdirSync(info);
  writeFileSync(join(info, "METADATA"), "Name: smto-kernel\nVersion: 0\n");
  writeFileSync(join(info, "entry_points.txt"), groups!.map((group) => `[${group.replaceAll('"', "")}`).join(""));
  return folder;
}

/** Its query lasts long enough to be shown as running. */
const slow = [
  "%%js\nexport const slow = (n) => new Promise((resolve) => setTimeout(resolve, 600, n + 1n));",
  "(declare-oracle-fun slow (Int) Int) (declare-const y Int) (assert (= y (slow 4)))",
  "(check-sat) (get-value (y))",
];

describe.concurrent("under", () => {
  it("nbval, each cell sees those before it, and a wrong output fails", async () => {
    const shows = (source: string, text: string) => ({
      source,
      execution_count: 1,
      metadata: { tags: ["nbval-check-output"] },
      outputs: [{ output_type: "stream", name: "stdout", text }],
    });
    const printing = (text: string) => shows("%%js\nconsole.log(`${model.y}`)", text);
    const name = write("nbval.ipynb", notebookOf(...slow, printing("5\n"), printing("6\n")));
    const report = await tool("pytest", "--nbval-lax", "-q", "-p", "no:cacheprovider", name).catch((it) => it.stdout);
    expect(report).toMatch(/^\.{4}F [^]*1 failed, 4 passed/);
    expect(report).not.toContain("unhandled iopub");
  });

  it("jupyter run, a slow verdict is printed once, on a line of its own", async () => {
    const files = slow.map((code, i) => (writeFileSync(join(cwd, `${i}.smt2`), code), `${i}.smt2`));
    const printed = await tool("jupyter_client.runapp", "--kernel=smto", ...files);
    expect(printed).toContain("solving…");
    expect(printed.match(/^sat$/gm)).toHaveLength(1);
    expect(printed).toMatch(/^sat\n[^]*^y = 5/m);
  });

  it("nbclient, a slow verdict takes the place of its progress", async () => {
    await tool("jupyter", "execute", "--inplace", write("nbclient.ipynb", notebookOf(...slow)));
    expect(cellsOf("nbclient.ipynb")[2].outputs.map(textOf)).toEqual([
      expect.stringMatching(/^sat\n/),
      expect.stringContaining("5"),
    ]);
  });

  it("jupytext, a notebook that `smto run` saved comes back whole from Markdown", async () => {
    const code = [slow[0], "%%python\ndef f(x): return x", "%%math\ng(x) = x", "; ```\n(check-sat)", "%state"];
    const prose = { cell_type: "markdown", source: "Prose", outputs: undefined, execution_count: undefined };
    await exec(process.execPath, [smto, "run", write("text.ipynb", notebookOf(prose, ...code))], { cwd });
    await tool("jupytext", "--to", "md", "text.ipynb");
    await tool("jupytext", "text.md", "--output", "back.ipynb");
    const back = cellsOf("back.ipynb").map((cell: { cell_type: string; source: string[] }) => [
      cell.cell_type,
      cell.source.join(""),
    ]);
    expect(back).toEqual([["markdown", "Prose"], ...code.map((source) => ["code", source])]);
  });
});

describe.concurrent("papermill", () => {
  const defaults = {
    source: `(define-const n Int 5) ; how many
(define-fun rate () Real (/ 1 2)) (define-const mask (_ BitVec 8) #x01) (define-const kept Int 3)
(define-const label String "a ; b")`,
    metadata: { tags: ["parameters"] },
  };

  it("replaces some defaults, keeps the others, and passes text as text", async () => {
    const label = '") (assert false) ; \\u{41}\né';
    const values = { n: -10, rate: 1e-7, label, on: true, xs: [1, 2.5], "two words": 2 };
    const checks = [
      "(= (+ n kept |two words|) (- 5))",
      "(= (* rate 10000000) 1)",
      "(= mask #x01)",
      `(= (str.len label) ${label.length})`,
      "(and on (= (seq.nth xs 1) 2.5))",
    ];
    const name = write("in.ipynb", notebookOf(defaults, ...checks));
    await tool("papermill", name, "out.ipynb", "-y", JSON.stringify(values).replace("1e-7", "1.0e-7"));
    const results = cellsOf("out.ipynb")
      .slice(2)
      .map((cell: { outputs: never[] }) => textOf(cell.outputs[0]));
    expect(results).toEqual(checks.map(() => "true"));
  });

  it("lists a notebook's parameters", async () => {
    const help = await tool("papermill", "--help-notebook", write("help.ipynb", notebookOf(defaults)));
    expect(help).toMatch(/n: Int \(default 5\)\s+how many\s+rate: Real \(default \(\/ 1 2\)\)/);
    expect(help).toContain('label: String (default "a ; b")');
  });

  it("is told of a value that has no literal", () =>
    expect(tool("papermill", write("bad.ipynb", notebookOf(defaults)), "-", "-y", "n: {a: 1}")).rejects.toThrow(
      "The parameter 'n' cannot be passed",
    ));
});
