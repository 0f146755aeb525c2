import { afterAll, describe, expect, it } from "vitest";
import { openSolvers } from "../../src/solver/pool.js";
import { withSolver } from "../../src/solver/solver.js";
import { Random } from "../../src/support/random.js";
import { app } from "../../src/terms/build.js";
import { evaluate } from "../../src/terms/evaluate.js";
import { printTerm } from "../../src/terms/print.js";
import { valueTerm, type Term } from "../../src/terms/term.js";
import { fragments, generator } from "./generate.js";

const SEED = Number(process.env.SEED ?? 1);
const solvers = openSolvers();
const { signal } = new AbortController();
afterAll(() => solvers.close());

/** Z3 does not compute these, even on literals. */
const UNDECIDED = new Set(["str.replace_re", "str.replace_re_all"]);

function isComparable(term: Term): boolean {
  if (term.kind !== "apply" || UNDECIDED.has(term.operator.name)) return false;
  // Z3 computes only small powers.
  if (term.operator.name === "^" && `${evaluate(term.args[1])}`.length > 1) return false;
  return evaluate(term) !== undefined;
}

describe("the evaluator agrees with Z3", () => {
  it.each(Object.entries(fragments))("on %s", async (_, fragment) => {
    const make = generator(fragment, new Random(SEED), [], isComparable);
    const terms = Array.from({ length: 300 }, () => make(3)).filter((term) => term.sort.kind !== "RegLan");
    const claims = terms.map((term) => app("=", term, valueTerm(evaluate(term)!, term.sort)));
    const doubted: string[] = [];
    await withSolver(solvers, async (solver) => {
      const confirm = async (some: Term[]): Promise<void> => {
        const answer = await solver.check({ assertions: [app("not", app("and", ...some))] }, signal);
        if (answer.kind === "unsat") return;
        if (some.length === 1) return void doubted.push(`${answer.kind}: ${printTerm(some[0])}`);
        await confirm(some.slice(0, some.length >> 1));
        await confirm(some.slice(some.length >> 1));
      };
      await confirm(claims);
    });
    expect(doubted).toEqual([]);
  });
});
