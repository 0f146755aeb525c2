import { afterAll, describe, expect, it } from "vitest";
import { openSolvers } from "../../src/solver/pool.js";
import { withSolver } from "../../src/solver/solver.js";
import { Random } from "../../src/support/random.js";
import { app } from "../../src/terms/build.js";
import { evaluate } from "../../src/terms/evaluation/evaluate.js";
import { printTerm } from "../../src/terms/printing/print.js";
import { valueTerm, type Term } from "../../src/terms/term.js";
import { fragments, generator } from "./generate.js";

const SEED = Number(process.env.SEED ?? 1);
const solvers = openSolvers();
const { signal } = new AbortController();
afterAll(() => solvers.close());

/** Z3 does not compute these, even on literals. */
const UNDECIDED = new Set(["str.replace_re", "str.replace_re_all", "seq.replace_all"]);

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
      // One at a time: Z3 does not rewrite every ground string term, and is very slow on a disjunction of the rest.
      for (const claim of claims) {
        const answer = await solver.check({ assertions: [app("not", claim)] }, signal);
        if (answer.kind !== "unsat") doubted.push(`${answer.kind}: ${printTerm(claim)}`);
      }
    });
    expect(doubted.slice(0, 3)).toEqual([]);
  });
});
