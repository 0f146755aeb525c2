import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { afterAll, afterEach, describe, expect, it, vi } from "vitest";
import { openSolvers } from "../../src/solver/pool.js";
import { packagePath } from "../../src/support/paths.js";
import { Stopped } from "../../src/support/stop.js";
import { eq, int } from "../../src/terms/build.js";
import { bitVec } from "../../src/terms/sort.js";
import { literal, variable } from "../../src/terms/term.js";
import { script } from "../support/parse.js";
import { isInstalled, isRunning, pigeonhole, shown, signal } from "./support.js";

vi.mock("node:child_process", { spy: true });

const { declarations, formula } = pigeonhole();
const { term } = script(
  `${declarations} (declare-const x Int) (declare-const y Int) (declare-const v (_ BitVec 4096))`,
);
const hard = { assertions: [term(formula)] };
const easy = { assertions: [term("(= (+ x 1) 3)")] };
const folder = mkdtempSync(join(tmpdir(), "smto solver "));
const eventually = (condition) => vi.waitUntil(condition, { timeout: 60_000 });
const started = () => spawn.mock.results.map(({ value }) => value);
const solverProcesses = () => started().filter((child) => !/guardian/.test(child.spawnargs.join()));
let solvers;

function open(choice) {
  spawn.mockClear();
  solvers = openSolvers(choice);
  return solvers.acquire();
}

/** A solver that echoes, and runs `onCheck` for each check-sat. */
function mockSolver(onCheck) {
  const file = join(folder, "mock.cjs");
  const lines = 'require("node:readline").createInterface({ input: process.stdin })';
  const echo = 'if (line.startsWith("(echo")) console.log("end-of-reply")';
  writeFileSync(file, `${lines}.on("line", (line) => { if (line.includes("(check-sat")) { ${onCheck} } ${echo} })`);
  return `"${process.execPath}" "${file}"`;
}

afterEach(() => solvers?.close());
afterEach(() => vi.unstubAllEnvs());
afterAll(() => rmSync(folder, { recursive: true }));

describe.each(["wasm", "z3"].filter((choice) => choice === "wasm" || isInstalled(choice)))("%s", (choice) => {
  it("goes on after a timeout and after an abort", async () => {
    const solver = open(choice);
    expect(await solver.check({ ...hard, timeoutMs: 100 }, signal)).toEqual({ kind: "unknown", reason: "timeout" });
    expect(shown(await solver.check(easy, signal))).toEqual({ x: "2" });
    const controller = new AbortController();
    const calls = [solver.check(hard, controller.signal), solver.check(easy, controller.signal)];
    setTimeout(() => controller.abort(new Stopped("interrupted")), 100);
    await Promise.all(calls.map((call) => expect(call).rejects.toMatchObject({ why: "interrupted" })));
    expect(shown(await solver.check(easy, signal))).toEqual({ x: "2" });
  });

  it("is rebuilt, model and all, when its process is killed", async () => {
    const solver = open(choice);
    const assertions = [term("(> x 10)"), term("(> y x)")];
    const { model } = await solver.check({ assertions }, signal);
    solverProcesses().at(-1).kill("SIGKILL");
    expect(await solver.valuesOf([term("y")], signal)).toEqual([model.get(term("y"))]);
    solverProcesses().at(-1).kill("SIGKILL");
    await solver.check({ assertions: [...assertions, term("(< y 13)")] }, signal);
    expect(await solver.valuesOf([term("(+ x y)")], signal)).toEqual([int(23)]);
    await solvers.close();
    await eventually(() => !started().some((child) => isRunning(child.pid)));
  });

  it("reads a model that is larger than any pipe", async () => {
    const wide = Array.from({ length: 300 }, (_, i) => variable(`w${i}`, bitVec(16384)));
    const assertions = wide.map((w, i) => eq(w, literal(BigInt(i), w.sort)));
    const { model } = await open(choice).check({ assertions, oneShot: true }, signal);
    expect(wide.map((w) => model.get(w).value)).toEqual(wide.map((_, i) => BigInt(i)));
  });

  it("says when it runs out of memory, and goes on", async () => {
    const solver = open(choice);
    const query = { assertions: [term("(= (bvmul v v v) (bvnot v))")], parameters: { memory_max_size: 40 } };
    expect(await solver.check(query, signal)).toEqual({ kind: "unknown", reason: "the solver ran out of memory" });
    expect(shown(await solver.check(easy, signal))).toEqual({ x: "2" });
  });

  it("does not outlive a parent that is killed in mid-search", async () => {
    const contents = `
      import { externalSolver } from "./external.js";
      import { bundledZ3 } from "./z3/backend.js";
      const solver = (${JSON.stringify(choice)} === "wasm" ? bundledZ3 : externalSolver("z3")).start();
      await solver.send(${JSON.stringify(`${declarations}(assert ${formula})`)});
      solver.send("(check-sat)");
      setTimeout(() => console.log(String(solver.child.process.pid)), 100);`;
    const define = { "import.meta.url": JSON.stringify(new URL("../../dist/parent.js", import.meta.url).href) };
    const outfile = join(folder, "parent.mjs");
    const stdin = { contents, resolveDir: packagePath("src/solver") };
    buildSync({ stdin, define, outfile, bundle: true, platform: "node", format: "esm" });
    const parent = spawn(process.execPath, [outfile]);
    const pid = Number(String(await once(parent.stdout, "data")));
    expect(isRunning(pid)).toBe(true);
    parent.kill("SIGKILL");
    await eventually(() => !isRunning(pid));
  });
});

it.skipIf(process.platform === "win32")("replaces a Z3 that does not heed an interrupt", async () => {
  const solver = open("wasm");
  await solver.check(easy, signal);
  const [frozen] = solverProcesses();
  frozen.kill("SIGSTOP");
  expect((await solver.check({ ...hard, timeoutMs: 1 }, signal)).kind).toBe("unknown");
  expect(shown(await solver.check(easy, signal))).toEqual({ x: "2" });
  await eventually(() => !isRunning(frozen.pid));
});

it.each([
  ['console.error("assertion failed"); process.exit(3)', /ended unexpectedly \(assertion failed\)/],
  ['console.log("perhaps")', /no verdict, but "perhaps"/],
  ["console.log('(error \"no such sort\")\\nunsat')", /refused: no such sort/],
  ['console.log("sat")', /lacks a list/],
])("gives unknown, with the reason, for a solver that does %s", async (onCheck, reason) => {
  const answer = await open(mockSolver(onCheck)).check(easy, signal);
  expect(answer).toEqual({ kind: "unknown", reason: expect.stringMatching(reason) });
});

it("names a solver that cannot be started, and passes nothing to a shell", async () => {
  await expect(open("no-such-solver; echo sat").check(easy, signal)).rejects.toMatchObject({
    code: "solver-not-started",
    message: expect.stringContaining("no-such-solver;"),
  });
});

describe("SMTO_Z3", () => {
  async function programsUsed(path, choice) {
    vi.stubEnv("SMTO_Z3", path);
    expect(shown(await open(choice).check(easy, signal))).toEqual({ x: "2" });
    return solverProcesses().map(({ spawnfile }) => (spawnfile === process.execPath ? "bundled" : spawnfile));
  }

  it.skipIf(!isInstalled("z3"))("names the default solver, and wasm is still the bundled one", async () => {
    expect(await programsUsed("z3")).toEqual(["z3"]);
    await solvers.close();
    expect(await programsUsed("z3", "wasm")).toEqual(["bundled"]);
  });

  it.each([
    ["empty", "", []],
    ["missing", "no such z3", ["no such z3"]],
    ["a program that ends at once", "false", ["false"]],
  ])("leaves the bundled solver when it is %s", async (_, path, tried) => {
    expect(await programsUsed(path)).toEqual([...tried, "bundled"]);
  });
});

it("starts no process until one is needed, and reuses one that is released", async () => {
  const first = open(mockSolver('console.log("unsat")'));
  expect(started()).toEqual([]);
  await first.check(easy, signal);
  first.release();
  await solvers.acquire().check(easy, signal);
  expect(solverProcesses()).toHaveLength(1);
  await solvers.acquire().check(easy, signal);
  expect(solverProcesses()).toHaveLength(2);
});
