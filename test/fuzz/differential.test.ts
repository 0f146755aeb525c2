// Random problems, each judged by brute force or by native Z3. For a long run:
//   FUZZ_PROBLEMS=20000 FUZZ_SEED=1000 npx vitest run test/fuzz
// Problem n depends on n alone, so FUZZ_SEED=n FUZZ_PROBLEMS=1 replays it. FUZZ_ONLY=objectives draws one family.
import { describe, expect, it } from "vitest";
import type { CellResult, Output } from "../../src/session/outputs.js";
import { Random } from "../../src/support/random.js";
import { printTerm } from "../../src/terms/printing/print.js";
import { responses, sharedSession } from "../support/session.js";
import { hasZ3, sharedZ3 } from "../support/z3.js";
import { allModelsTrial, objectivesTrial, searchTrial } from "./listed.js";
import { satisfiabilityTrial } from "./satisfiability.js";
import { randomOracles } from "./spaces.js";
import { ADVISERS, synthesisTrial } from "./synthesis.js";
import type { Oracles, Trial } from "./trial.js";
import { randomTwins } from "./twins.js";

const FIRST = Number(process.env.FUZZ_SEED ?? 0);
const COUNT = Number(process.env.FUZZ_PROBLEMS ?? 100);
/** Problems share oracles in batches, so that later ones start from what earlier ones were told. */
const BATCH = 500;

/** Each with its share of the problems. */
const FAMILIES: Record<string, [share: number, draw: (random: Random, oracles: Oracles) => Trial]> = {
  satisfiability: [2, satisfiabilityTrial],
  search: [2, searchTrial],
  objectives: [3, objectivesTrial],
  allsat: [1, allModelsTrial],
  synthesis: [2, synthesisTrial],
};
const TURNS = Object.entries(FAMILIES)
  .filter(([name]) => name === (process.env.FUZZ_ONLY ?? name))
  .flatMap(([name, [share]]) => Array<string>(share).fill(name));

/** Running out of any gives unknown or fail, which is never wrong. A budget of calls also brings in the frugal methods. */
const SETTINGS = [
  "(set-option :strategy textbook) (set-option :max-oracle-calls 12)",
  "(set-option :max-oracle-calls 40)",
  ...Array<string>(4).fill(""),
].map((setting) => `(set-option :timeout ${process.env.FUZZ_TIMEOUT ?? 150}) (set-option :test-points 20) ${setting}`);

/** The methods and engines that took part. */
function methodsIn(outputs: readonly Output[]): Set<string> {
  const steps = outputs.flatMap((output) => ("run" in output ? output.run.steps : []));
  return new Set(steps.map(({ step }) => (step.kind === "round" ? step.engine.replace(/ of .*/, "") : step.method)));
}

function shown(result: CellResult): string {
  const optima = result.outputs.flatMap((output) =>
    output.kind === "check-sat" && output.answer.kind === "sat" ? output.answer : [],
  );
  const models = optima.map(({ model, optima = [] }) =>
    [...Array.from(model, ([{ name }, value]) => `${name} = ${printTerm(value)}`), ...optima].join(", "),
  );
  return [responses(result), ...models].join("\n");
}

class Tally {
  readonly counts: Record<string, number> = {};

  add(key: string, amount = 1): void {
    this.counts[key] = (this.counts[key] ?? 0) + amount;
  }

  toString(): string {
    const entries = Object.entries(this.counts).sort(([a], [b]) => a.localeCompare(b));
    return entries.map(([key, count]) => `${key} ${Math.round(count)}`).join(", ");
  }
}

describe.skipIf(!hasZ3)("random problems", () => {
  const { session, run, clear } = sharedSession();
  const z3 = sharedZ3();

  async function loadOracles(batch: number): Promise<Oracles> {
    const [twins, listed] = [randomTwins(new Random(~batch)), randomOracles(new Random(~batch))];
    await clear();
    const loaded = await run(`%%js\n${[...twins, ...listed, ...ADVISERS].map(({ js }) => js).join("\n")}`);
    expect(loaded.status, responses(loaded)).toBe("ok");
    // An unlimited query, so that no problem's time goes on starting the solver.
    await session.run("(declare-const n Int) (assert (> (* n n n) 9)) (check-sat)", { transient: true });
    return { twins, listed };
  }

  it("get no wrong answer and no error", { timeout: 0 }, async () => {
    const [verdicts, methods, seconds] = [new Tally(), new Tally(), new Tally()];
    const faults: string[] = [];
    let oracles!: Oracles;
    for (let seed = FIRST; seed < FIRST + COUNT; seed++) {
      if (seed === FIRST || seed % BATCH === 0) oracles = await loadOracles(Math.floor(seed / BATCH));
      const started = performance.now();
      const random = new Random(Math.imul(seed, 0x2c1b3c6d));
      const family = TURNS[seed % TURNS.length];
      const trial = FAMILIES[family][1](random, oracles);
      const text = `(set-option :random-seed ${seed}) ${random.pick(SETTINGS)}\n${trial.text}`;
      const result = await session.run(text, { transient: true });
      const judged = result.status === "ok" ? trial.judge(result.outputs, z3) : Promise.resolve("wrong: an error");
      const verdict = await judged.catch((error: Error) => `wrong: it cannot be judged: ${error.message}`);
      if (verdict.startsWith("wrong")) {
        faults.push([`problem ${seed}, ${verdict}`, ...trial.code, text, shown(result)].join("\n"));
        console.log(faults.at(-1));
      }
      if (random.chance(0.7)) await session.run("%assumptions clear", { transient: true });
      verdicts.add(`${family}: ${verdict}`);
      seconds.add(`${family}: ${verdict}`, (performance.now() - started) / 1000);
      for (const method of methodsIn(result.outputs)) methods.add(method);
    }
    if (process.env.FUZZ_PROBLEMS) console.log(`Verdicts: ${verdicts}\n\nMethods: ${methods}\n\nSeconds: ${seconds}`);
    expect(faults.map((fault) => fault.split("\n")[0])).toEqual([]);
    if (process.env.FUZZ_PROBLEMS) return;
    const usual = ["satisfiability: unsat", "search: sat", "objectives: lex optimum", "synthesis: infeasible"];
    expect(Object.keys(verdicts.counts)).toEqual(expect.arrayContaining(usual));
  });
});
