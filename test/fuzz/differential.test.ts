// Random problems whose oracles have SMT-LIB twins: both strategies, each judged by native Z3. For a long run:
//   FUZZ_PROBLEMS=10000 FUZZ_SEED=1000 npx vitest run test/fuzz
// Problem n depends on n alone, so FUZZ_SEED=n FUZZ_PROBLEMS=1 replays it.
import { describe, expect, it } from "vitest";
import { Random } from "../../src/support/random.js";
import { responses, sharedSession } from "../support/session.js";
import { hasZ3, sharedZ3, type Judge } from "../support/z3.js";
import { satisfiabilityTrial } from "./satisfiability.js";
import { synthesisTrial } from "./synthesis.js";
import { randomTwins, type Twin } from "./twins.js";

const FIRST = Number(process.env.FUZZ_SEED ?? 0);
const COUNT = Number(process.env.FUZZ_PROBLEMS ?? 30);
/** One problem in this many is a synthesis problem. */
const SYNTHESIS_EVERY = Number(process.env.FUZZ_SYNTHESIS_EVERY ?? 8);
/** Problems share oracles in batches, so that later ones start from what earlier ones were told. */
const BATCH = 100;
/** Running out of either gives unknown or fail, which is never wrong. */
const LIMITS = {
  auto: "(set-option :timeout 1000)",
  textbook: "(set-option :timeout 500) (set-option :max-oracle-calls 25)",
};

describe.skipIf(!hasZ3)("random problems", () => {
  const { session, run, clear } = sharedSession();
  const z3 = sharedZ3();

  async function loadTwins(batch: number): Promise<Twin[]> {
    const twins = randomTwins(new Random(~batch));
    await clear();
    await run(`%%js\n${twins.map(({ js }) => js).join("\n")}`);
    // An unlimited query, so that no problem's time goes on starting the solver.
    await session.run("(declare-const n Int) (assert (> n 0)) (check-sat)", { transient: true });
    return twins;
  }

  it("get no wrong answer and no error", { timeout: 0 }, async () => {
    const tally: Record<string, number> = {};
    const faults: string[] = [];
    let twins: Twin[] = [];
    let shown = 0;
    for (let seed = FIRST; seed < FIRST + COUNT; seed++) {
      if (seed === FIRST || seed % BATCH === 0) twins = await loadTwins(Math.floor(seed / BATCH));
      const random = new Random(Math.imul(seed, 0x2c1b3c6d));
      const trial = (seed % SYNTHESIS_EVERY === 0 ? synthesisTrial : satisfiabilityTrial)(random, twins);
      const verdicts: string[] = [];
      const judged = new Map<string, Promise<string[]>>();
      const judge: Judge = (script) => judged.get(script) ?? judged.set(script, z3(script)).get(script)!;
      for (const strategy of ["textbook", "auto"] as const) {
        const options = `(set-option :strategy ${strategy}) (set-option :random-seed ${seed}) ${LIMITS[strategy]}`;
        const result = await session.run(`${options}\n${trial.text}`, { transient: true });
        const verdict = result.status === "ok" ? await trial.judge(result.outputs, judge) : "wrong: an error";
        tally[`${strategy} ${verdict}`] = (tally[`${strategy} ${verdict}`] ?? 0) + 1;
        const isOpposed = verdicts.some((other) =>
          /^(sat unsat|infeasible solved)$/.test([other, verdict].sort().join(" ")),
        );
        verdicts.push(verdict);
        if (!verdict.startsWith("wrong") && !isOpposed) continue;
        const twinText = trial.oracles.flatMap(({ js, definition }) => [js, definition]);
        faults.push(
          [`problem ${seed}, ${verdicts.join(", then ")}`, ...twinText, options, trial.text, responses(result)].join(
            "\n",
          ),
        );
      }
      if (random.chance(0.7)) await session.run("%assumptions clear", { transient: true });
      const done = seed + 1 - FIRST;
      if (process.env.FUZZ_PROBLEMS && (done % BATCH === 0 || done === COUNT)) {
        console.log([`${done} problems: ${JSON.stringify(tally)}`, ...faults.slice(shown)].join("\n\n"));
        shown = faults.length;
      }
    }
    expect(faults.join("\n\n")).toBe("");
    if (COUNT >= 30) expect(Object.keys(tally)).toEqual(expect.arrayContaining(["auto sat", "auto unsat"]));
  });
});
