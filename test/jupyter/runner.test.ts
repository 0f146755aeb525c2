import fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { startLocalKernel } from "../../src/jupyter/client/local.js";
import { RemoteServer } from "../../src/jupyter/client/remote.js";
import type { Machine } from "../../src/jupyter/runner/machines.js";
import { parseNotebook } from "../../src/jupyter/runner/notebook.js";
import { runNotebooks, type RunOptions } from "../../src/jupyter/runner/run.js";
import { schedule } from "../../src/jupyter/runner/schedule.js";
import { buildToy, notebookOf, scratch } from "./support.js";

const argv = buildToy();
const toy: Machine = {
  name: "toy",
  fault: async () => undefined,
  start: (path) => startLocalKernel({ argv, cwd: dirname(path) }),
};

function saved(notebook: object, name = "a.ipynb"): string {
  const path = join(scratch(), name);
  fs.writeFileSync(path, JSON.stringify(notebook));
  return path;
}
const read = (path: string) => JSON.parse(fs.readFileSync(path, "utf8"));
const outputsIn = (path: string) => read(path).cells.map((cell: { outputs: unknown }) => cell.outputs);
const shown = (text: string) => ({ data: { "text/plain": [text] } });

/** Yields the failures. */
async function run(paths: string[], options: Partial<RunOptions> = {}): Promise<string[]> {
  const failures: string[] = [];
  await runNotebooks(paths, {
    machines: [toy],
    jobs: 2,
    signal: new AbortController().signal,
    onEvent: (event) =>
      event.kind === "failed" && failures.push(`${basename(event.path)}: ${(event.error as Error).message}`),
    ...options,
  });
  return failures;
}

describe("running a notebook", () => {
  it("saves outputs as Jupyter does, with updates applied to earlier cells", async () => {
    const old = { outputs: [{ output_type: "stream", name: "stdout", text: "old" }], execution_count: 9 };
    const skipped = { source: "fail", metadata: { tags: ["skip-execution"] }, ...old };
    const cells = [{ source: ["print a\n", "sleep 80\n", "print b\n", "show 1"] }, { source: " ", ...old }, skipped];
    const path = saved({ ...notebookOf(...cells, "update 2\ncwd"), unknown: "kept" });
    expect(await run([path])).toEqual([]);
    expect(read(path)).toMatchObject({
      unknown: "kept",
      metadata: { language_info: { name: "toy" }, jupytext: { custom_language_magics: "smtlib" } },
      cells: [
        { execution_count: 1, outputs: [{ text: ["a\n", "b\n"] }, { output_type: "display_data", ...shown("2") }] },
        { execution_count: null, outputs: [] },
        old,
        { execution_count: 2, outputs: [{ execution_count: 2, ...shown(fs.realpathSync(dirname(path))) }] },
      ],
    });
  });

  it("expects an error where a cell is tagged so", async () => {
    const path = saved(notebookOf({ source: "fail x", metadata: { tags: ["raises-exception"] } }, "give 1"));
    expect(await run([path])).toEqual([]);
    expect(outputsIn(path)).toMatchObject([[{ output_type: "error", evalue: "x" }], [shown("1")]]);
  });

  it.each([
    ["fail", "a.ipynb: cell 2 failed"],
    ["die", "a.ipynb: the kernel exited with code 3"],
  ])("leaves the file alone after a cell that does %s, and runs the others", async (code, failure) => {
    const [notebook, other] = [notebookOf("give 1", code, "give 3"), saved(notebookOf("give 4"), "b.ipynb")];
    const path = saved(notebook);
    expect(await run([path, other])).toEqual([failure]);
    expect([read(path), fs.readdirSync(dirname(path))]).toEqual([notebook, ["a.ipynb"]]);
    expect(outputsIn(other)).toMatchObject([[shown("4")]]);
  });

  it("goes on after a failure on request, and still reports it", async () => {
    const path = saved(notebookOf("fail", "give 2"));
    expect(await run([path], { keepGoing: true })).toEqual(["a.ipynb: cell 1 failed"]);
    expect(outputsIn(path)).toMatchObject([[{ output_type: "error" }], [shown("2")]]);
  });

  it("saves nothing when interrupted", async () => {
    const notebook = notebookOf("give 1", "sleep 600000");
    const path = saved(notebook);
    const options = { keepGoing: true, signal: AbortSignal.timeout(500) };
    expect([await run([path], options), read(path)]).toEqual([["a.ipynb: the run was interrupted"], notebook]);
  });

  it("gives up on a notebook at its time limit, and its slot goes to the next", async () => {
    const notebook = notebookOf("hang");
    const [path, other] = [saved(notebook), saved(notebookOf("hang"), "b.ipynb")];
    expect(await run([path, other], { jobs: 1, timeout: 0.1 })).toEqual(
      ["a", "b"].map((name) => `${name}.ipynb: cell 1 was still running at the limit of 0.1 s`),
    );
    expect(read(path)).toEqual(notebook);
  });

  it("keeps an edit made meanwhile", async () => {
    const [path, edited] = [saved(notebookOf("give 1")), notebookOf("give 2")];
    const running = run([path]);
    fs.writeFileSync(path, JSON.stringify(edited));
    expect([await running, read(path)]).toEqual([[expect.stringContaining("edited while it ran")], edited]);
  });

  it.each([
    ["out.ipynb", "out.ipynb"],
    ["new/folder", "new/folder/a.ipynb"],
  ])("with the output %s writes %s", async (output, destination) => {
    const [path, folder] = [saved(notebookOf("give 1")), scratch()];
    await run([path, path], { output: join(folder, output) });
    expect([outputsIn(path), outputsIn(join(folder, destination))]).toMatchObject([[[]], [[shown("1")]]]);
  });

  it("refuses to save two notebooks as one", () =>
    expect(run(["x/a.ipynb", "y/a.ipynb"], { output: scratch() })).rejects.toThrow("would both be saved as"));

  it("names a missing file", async () => expect(await run(["no.ipynb"])).toEqual(["no.ipynb: there is no such file"]));
});

describe("reading a notebook", () => {
  const notebook = notebookOf("give é😀");
  const json = JSON.stringify(notebook, null, 1).replaceAll("\n", "\r\n");

  it.each([
    ["UTF-8 with a mark", Buffer.from(`\ufeff${json}`)],
    ["UTF-16LE with a mark", Buffer.from(`\ufeff${json}`, "utf16le")],
    ["UTF-16LE", Buffer.from(json, "utf16le")],
    ["UTF-16BE with a mark", Buffer.from(`\ufeff${json}`, "utf16le").swap16()],
  ])("takes %s", (_, bytes) => expect(parseNotebook(bytes)).toEqual(notebook));

  it.each([
    ["it is not valid UTF-8", Buffer.from(JSON.stringify(notebookOf("é")), "latin1")],
    ["it is not JSON", json.slice(0, -5)],
    ["it is not a Jupyter notebook", "[]"],
    ["it is in notebook format 3", '{"nbformat": 3, "worksheets": []}'],
    ["cell 2 lacks", JSON.stringify(notebookOf("a", { source: [1] }))],
    ['it is for the kernel "python3"', json.replace('"smto"', '"python3"')],
  ])("says when %s", (why, bytes) => expect(() => parseNotebook(Buffer.from(bytes))).toThrow(why));
});

describe("scheduling", () => {
  /** Each machine dies on taking its `lives + 1`th job, after the others have had time to run dry. */
  async function spread(jobs: number[], lives: Record<string, number>) {
    const [done, lost, failed]: unknown[][] = [[], [], []];
    const undone = await schedule(jobs, {
      machines: Object.keys(lives).map((name) => ({
        ...toy,
        name,
        fault: async () => (lives[name] < 0 ? "dead" : undefined),
      })),
      slots: 2,
      signal: new AbortController().signal,
      async attempt(job, { name }) {
        const dies = --lives[name] < 0;
        await new Promise((resolve) => setTimeout(resolve, dies ? 30 : 1));
        if (dies || job < 0) throw new Error("failed");
        done.push(job);
      },
      onFailure: (job) => failed.push(job),
      onMachineLost: ({ name }) => lost.push(name),
    });
    return { done: done.sort(), lost, failed, undone: undone.sort() };
  }

  it.each([
    [[1, 2, 3, 4, 5], { a: 1, b: 9 }, { done: [1, 2, 3, 4, 5], lost: ["a"], failed: [], undone: [] }],
    [[1, 2], { a: -1, b: 9 }, { done: [1, 2], lost: ["a"], failed: [], undone: [] }],
    [[1, -2, 3], { a: 9, b: 9 }, { done: [1, 3], lost: [], failed: [-2], undone: [] }],
    [[1, 2, 3], { a: 1 }, { done: [1], lost: ["a"], failed: [], undone: [2, 3] }],
  ])("spreads %j over %j", async (jobs, lives, outcome) => expect(await spread(jobs, lives)).toEqual(outcome));
});

it.each([
  ["http://localhost:8888", "http://localhost:8888/"],
  ["http://localhost:8888/lab?token=secret", "http://localhost:8888/"],
  ["https://hub.example.org/user/lab/lab/tree/a.ipynb", "https://hub.example.org/user/lab/"],
  ["https://hub.example.org/user/student1", "https://hub.example.org/user/student1/"],
])("reads the server address %s", (address, base) => expect(new RemoteServer(address).name).toBe(base));
