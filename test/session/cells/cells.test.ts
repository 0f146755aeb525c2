import { describe, expect, it } from "vitest";
import { Session } from "../../../src/platform/node.js";
import type { SatOutput } from "../../../src/session/outputs.js";
import { notices, PRIMES, responses, sharedSession } from "../../support/session.js";

const { session, folder, run, say } = sharedSession();

const ORACLE = "(declare-oracle-fun isPrime (Int) Bool) (declare-const p Int)";
const QUERY = "(set-option :strategy textbook) (assert (and (isPrime p) (< 23 p 29))) (check-sat)";
const DOUBLE = "(synth-fun f ((x Int)) Int ((S Int)) ((S Int (x 1 (+ S S))))) (declare-var x Int)";

async function costOf(text: string, id?: string) {
  const { outputs } = await run(text, id);
  const { calls, reused } = (outputs.find(({ kind }) => kind === "check-sat") as SatOutput).run;
  return { calls, reused };
}

describe("a cell", () => {
  it("is undone whole if it fails", async () => {
    await run("(declare-const x Int)");
    expect((await run("(declare-const y Int) (assert false) (assert (+ x 1))")).status).toBe("error");
    expect(await say("(declare-const y Bool) (check-sat)")).toBe("sat");
  });

  it("replaces what it contributed when it runs again", async () => {
    await run("(declare-const x Int) (assert (= x 1))", "a");
    await run("(declare-const x Bool) (assert x)", "a");
    expect(await say("(check-sat) (get-value (x))")).toBe("sat\n((x true))");
  });

  it("sees only the cells above, and says what it leaves out", async () => {
    await run("(check-sat)", "query");
    await run("(assert false)", "later");
    const result = await run("(check-sat)", "query");
    expect([responses(result), notices(result)]).toEqual(["sat", expect.stringContaining("later cells: later")]);
    expect(await say("(check-sat)", "query", { order: ["later", "query"] })).toBe("unsat");
    expect(await say("(check-sat)", "query", { deleted: ["later"], order: ["query"] })).toBe("sat");
  });

  it("is stale while the cells above differ from those that it ran under", async () => {
    await run("(declare-const x Int)", "a");
    await run("(check-sat)", "b");
    await run("(declare-const x Int)", "a");
    expect(session.staleCells()).toEqual([]);
    await run("(declare-const x Real)", "a");
    expect(session.staleCells()).toEqual(["b"]);
    expect(await say("(get-value (x))", "c")).toContain("the check-sat in b is out of date");
  });

  it("is left out, with a warning, once an edit above breaks it", async () => {
    await run("(declare-const x Int)", "a");
    await run("(assert (< x x))", "b");
    await run("(declare-const y Int)", "a");
    const result = await run("(check-sat)");
    expect([responses(result), notices(result)]).toEqual(["sat", expect.stringContaining("b no longer checks")]);
  });

  it("keeps the commands before an interrupted query", async () => {
    await run("%%js\nexport const stuck = () => new Promise(() => {});");
    const controller = new AbortController();
    const text = "(declare-oracle-fun stuck () Bool) (declare-const x Int) (check-sat-assuming (stuck)) (assert false)";
    const onEvent = () => controller.abort();
    const result = await run(text, "b", { signal: controller.signal, onEvent });
    expect([result.status, responses(result)]).toEqual(["interrupted", "unknown"]);
    await run("(declare-const y Int)", "a", { order: ["cell 0", "a", "b", "c"] });
    expect(await say("(assert (= x y)) (check-sat)", "c")).toBe("sat");
  });

  it.each([
    ["(push) (assert (> x 0)) QUERY (pop)", "sat"],
    ["(push 2) (assert (> x 0)) QUERY (push) (pop) (pop 2) (", "sat"],
    ["(push) (assert (> x 0)) (push) QUERY (pop)", "unsat"],
    ["(push) (assert (> x 0)) QUERY (push) (pop)", "unsat"],
    ["(assert (> x 0)) QUERY (pop)", "unsat"],
  ])("still closes its scopes when interrupted: %s", async (text, verdict) => {
    await run("%%js\nexport const stuck = () => new Promise(() => {});", "code");
    const declarations = "(declare-oracle-fun stuck () Bool) (declare-const x Int)";
    await run(declarations, "a");
    const controller = new AbortController();
    const request = { signal: controller.signal, onEvent: () => controller.abort() };
    expect((await run(text.replace("QUERY", "(check-sat-assuming (stuck))"), "b", request)).status).toBe("interrupted");
    expect(await say("(assert (< x 0)) (check-sat)", "c")).toBe(verdict);
    await run(`${declarations} (declare-const y Int)`, "a");
    expect(await say("(assert (< x 0)) (check-sat)", "c")).toBe(verdict);
  });

  it("leaves no trace if it is transient", async () => {
    await session.run("(assert false)", { transient: true });
    expect(await say("(check-sat)")).toBe("sat");
  });
});

describe("assumptions", () => {
  it("outlive pop, reset-assertions, errors and second runs", async () => {
    await run(PRIMES, "code");
    await run(ORACLE);
    expect((await costOf(`(push) ${QUERY} (pop) (reset-assertions) (oops)`)).calls).toBe(5);
    await run(PRIMES, "code");
    expect(await costOf(QUERY)).toEqual({ calls: 0, reused: 5 });
  });

  it("are dropped, with a word, when the code changes", async () => {
    await run(PRIMES, "code");
    expect(await say(`${ORACLE} ${QUERY}`, "query")).toBe("unsat");
    await run("%%js\nexport const isPrime = (n) => n === 25n;", "code");
    const result = await run(`${ORACLE} ${QUERY}`, "query");
    expect([responses(result), notices(result)]).toEqual([
      "sat",
      expect.stringContaining("5 assumptions were dropped"),
    ]);
  });
});

describe("a solution", () => {
  it("can be used in later cells, until its specification changes", async () => {
    await run(`${DOUBLE} (constraint (= (f x) (* 2 x)))`, "spec");
    await run("(check-synth)", "query");
    expect(await say("(f 21)", "use")).toBe("42");
    expect(await say("(declare-const y Int) (assert (= (f y) 7)) (check-sat)", "use")).toBe("unsat");
    await run(`${DOUBLE} (constraint (= (f x) (+ x 1)))`, "spec");
    expect(await say("(f 21)", "use")).toContain("has no solution here");
    await run("(check-synth)", "query");
    expect(await say("(f 21)", "use")).toBe("22");
  });

  it("is not repeated by check-synth-next", async () => {
    await run("(synth-fun c () Int ((S Int)) ((S Int (1 2 3)))) (constraint (> c 1))");
    const answers = [await say("(check-synth)"), await say("(check-synth-next)"), await say("(check-synth-next)")];
    expect(answers.map((answer) => /Int (\d)/.exec(answer)?.[1]).sort()).toEqual(["2", "3", undefined]);
  });
});

describe("the journal", () => {
  it("rebuilds cells, code, answers and assumptions in a new session", async () => {
    const entries = new Map<string, unknown>();
    const cells = [PRIMES, ORACLE, "(assert false)", "(assert (and (isPrime p) (< 23 p 30))) (check-sat)"];
    for (const [i, text] of cells.entries()) {
      await run(text, `c${i}`, i === 3 ? { deleted: ["c2"] } : {});
      for (const [key, entry] of structuredClone(session.changes())) {
        if (entry) entries.set(key, entry);
        else entries.delete(key);
      }
    }
    expect(session.changes()).toEqual([]);
    const second = new Session({ folder });
    await second.restore(entries);
    const { outputs } = await second.run("(isPrime p) (isPrime 101)");
    await second.close();
    expect(outputs).toMatchObject([
      { term: { value: true }, calls: [{ inputs: [{ value: 29n }], reused: true }] },
      { term: { value: true } },
    ]);
  });
});
