import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { notices, PRIMES, responses, sharedSession } from "../support/session.js";

const { session, folder, run, say } = sharedSession();

const GAP = "(declare-oracle-fun isPrime (Int) Bool) (declare-const p Int) (assert (and (isPrime p) (< 23 p 29)))";
const z3 = (file: string) => spawnSync("z3", [join(folder, file)], { encoding: "utf8" });

async function refute() {
  await run(PRIMES, "code");
  expect(await say(`${GAP} (set-option :strategy textbook) (check-sat)`, "gap")).toBe("unsat");
}

describe("magics", () => {
  it("%step runs one round at a time", async () => {
    await run(PRIMES);
    expect((await run(`(set-option :stepwise true) ${GAP} (check-sat)`)).outputs).toMatchObject([
      { run: { steps: [] } },
    ]);
    for (let round = 1; round <= 5; round++) {
      const { outputs } = await run("%step", "step");
      expect(outputs).toMatchObject([{ kind: "paused", run: { calls: round, resumedAfter: round - 1 } }]);
    }
    expect([await say("%step", "step"), await say("%step", "step")]).toEqual(["unsat", "unsat"]);
  });

  it("%step leaves a solution in force", async () => {
    await run("(synth-fun f ((x Int)) Int ((S Int)) ((S Int (x 1 (+ S S))))) (declare-var x Int)");
    await run("(set-option :stepwise true) (constraint (= (f x) (+ x 2))) (check-synth)");
    while ((await run("%step", "step")).outputs[0].kind === "paused");
    expect(await say("(f 40)")).toBe("42");
  });

  it("%undo drops one cell each time, and %reset all", async () => {
    for (const text of ["(declare-const x Int)", "(assert false)", "(assert (< x x))", "(check-sat)"]) await run(text);
    expect([await say("%undo\n(check-sat)"), await say("(check-sat)")]).toEqual(["unsat", "unsat"]);
    await run("%undo");
    expect(await say("(assert (> x 0)) (check-sat)")).toBe("sat");
    expect(await say("%reset\nx")).toContain("2:1");
  });

  it("%state lists what is in force, by cell", async () => {
    await run(PRIMES, "code");
    await run("(declare-const x Int) (push) (assert false) (pop) (assert (> x 0)) (set-option :timeout 9)", "a");
    expect((await run("%state")).outputs).toEqual([
      {
        kind: "state",
        cells: [
          { name: "code", inForce: ["%%js ; isPrime"] },
          { name: "a", inForce: ["(declare-const x Int)", "(assert (> x 0))"] },
        ],
        options: [{ keyword: ":timeout", value: "9" }],
      },
    ]);
  });

  it("%assumptions shows, saves, clears and loads", async () => {
    await refute();
    expect((await run("%assumptions isPrime")).outputs).toMatchObject([{ oracles: [{ total: 5 }] }]);
    const result = await run('%assumptions save "a b.json"\n%assumptions clear\n%assumptions load a b.json');
    expect(notices(result).match(/\w+ 5/g)).toEqual(["Saved 5", "Dropped 5", "Loaded 5"]);
  });

  it("%load reads modules and problems", async () => {
    mkdirSync(join(folder, "sub"));
    writeFileSync(join(folder, "sub", "half.mjs"), "export const half = (n) => n / 2n;");
    writeFileSync(join(folder, "sub", "p.smt2"), "\ufeff(declare-oracle-fun half (Int) Int)\r\n(half 8) (exit)");
    expect(await say("%load sub/half.mjs\n%load sub/p.smt2\n(half 10)")).toBe("4\n5");
    expect(session.complete("%load sub/h", 11)).toEqual({
      start: 10,
      end: 11,
      matches: [{ text: "half.mjs", type: "path" }],
    });
  });

  it("%export writes a script that needs no oracle", async (context) => {
    await refute();
    expect(notices(await run("%export gap.smt2"))).toBe("Wrote gap.smt2: 1 assertion and 5 assumptions.");
    expect(await say("%reset\n%load gap.smt2")).toBe("unsat");
    const replay = z3("gap.smt2");
    if (replay.error) context.skip();
    expect(replay.stdout.trim()).toBe("unsat");
  });

  it("%export writes the last query though it was popped, unless more has been asserted", async () => {
    const exported = async () => (await run("%export popped.smt2"), readFileSync(join(folder, "popped.smt2"), "utf8"));
    await run(PRIMES);
    expect(await say(`(push) ${GAP} (set-option :strategy textbook) (check-sat) (pop)`)).toBe("unsat");
    expect(await exported()).toMatch(/\(< 23 p 29\)[^]*\(assert \(not \(isPrime 25\)\)\)/);
    await run("(declare-const q Int) (assert (> q 1))");
    expect(await exported()).toBe("(declare-fun q () Int)\n(assert (> q 1))\n(check-sat)\n");
  });

  it("%export writes SyGuS", async () => {
    await run("(define-fun inc ((n Int)) Int (+ n 1)) (synth-fun f ((x Int)) Int ((S Int)) ((S Int (x (inc S)))))");
    const solution = await say("(declare-var x Int) (constraint (= (f x) (+ x 2))) (check-synth)");
    await run("%export f.sl");
    expect(readFileSync(join(folder, "f.sl"), "utf8")).toContain("(declare-var x Int)");
    expect(await say("%reset\n%load f.sl")).toBe(solution);
  });

  it.each([
    ["%stat", "Did you mean %state?"],
    ["%%javascript\n1", "%%js"],
    ["%load", "written %load FILE"],
    ["%load nothing.smt2", "no such file"],
    ["%step", ":stepwise"],
    ["%help bvad", "Did you mean bvadd?"],
    ["%assumptions nobody", "No oracle function nobody"],
  ])("explains %s", async (text, expected) => {
    const result = await run(text);
    expect(
      responses(result) + JSON.stringify(result.outputs.map((it) => it.kind === "error" && it.error.hint)),
    ).toContain(expected);
  });

  it.each(["", "commands", "built-ins", "timeout", "check-synth", "bvadd"])("has help on %j", async (topic) => {
    const [help] = (await run(`%help ${topic}`)).outputs;
    expect(help.kind === "help" && help.sections[0].entries[0].doc).toMatch(/\w/);
  });
});

describe("help while typing", () => {
  it.each([
    ["(check-sa", "check-sat"],
    ["(assert (bvud", "bvudiv"],
    ["(assert (isP", "isPrime"],
    ["(declare-const width Int) (assert (> wi", "width"],
    ["(declare-const s Str", "String"],
    ["(declare-oracle-fun q (Int) Bool issq", "issquare"],
    ["(set-option :stra", ":strategy"],
    ["(set-option :strategy te", "textbook"],
    ["%assumptions cl", "clear"],
    ["%%py", "%%python"],
  ])("completes %s", async (text, expected) => {
    await run("(declare-oracle-fun isPrime (Int) Bool)");
    const { start, matches } = session.complete(text, text.length);
    expect(matches.map((match) => match.text)).toContain(expected);
    expect(expected.startsWith(text.slice(start))).toBe(true);
  });

  it("shows where an oracle was declared and what it has said", async () => {
    await refute();
    expect(session.inspect("(isPrime 3)", 4)).toMatchObject({
      usage: "(isPrime Int) Bool",
      declaredIn: "gap",
      oracle: { total: 5 },
    });
    expect(session.inspect("(bvadd ", 7)?.usage).toContain("bvadd");
    expect(session.inspect("(isPrime 3)", 4, { id: "code" })).toBeUndefined();
  });

  it.each([
    ["(check-sat)", "complete"],
    ["(assert (and", "incomplete"],
    ["(check-sat))", "invalid"],
    ["%state", "complete"],
    ["%%js\nlet a;", "incomplete"],
    ["%%js\nlet a;\n\n", "complete"],
  ])("judges %j %s", (text, status) => expect(session.isComplete(text).status).toBe(status));
});
