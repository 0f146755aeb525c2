// On random grammars that derive few terms, the engines must agree with trying every term.
import { describe, expect, it } from "vitest";
import { Random } from "../../../../src/support/random.js";
import { bodyOf, isWellFormed, meaningOf } from "../../../../src/synthesis/candidate.js";
import { enumeration, plainEnumeration } from "../../../../src/synthesis/engines/enumeration/engines.js";
import { contains, type Pattern } from "../../../../src/synthesis/pattern.js";
import type { Candidate, SynthesisProblem } from "../../../../src/synthesis/problem.js";
import { evaluate } from "../../../../src/terms/evaluation/evaluate.js";
import type { SynthFun } from "../../../../src/terms/grammar.js";
import { fresh, lambda, type Term, type Variable } from "../../../../src/terms/term.js";
import { children, size, subterms, withChildren } from "../../../../src/terms/traverse.js";
import { synthesisProblem } from "../../../support/parse.js";
import { proposed } from "./support.js";

const bitVectors = (width: number) => ({
  sort: `(_ BitVec ${width})`,
  value: (n: number) => `(_ bv${n} ${width})`,
  unary: "bvnot",
  binary: ["bvadd", "bvsub", "bvxor", "bvand", "bvor", "bvlshr"],
  order: "bvule",
});
const THEORIES = [
  { sort: "Int", value: String, unary: "-", binary: ["+", "-", "*"], order: "<=" },
  { sort: "Bool", value: (n: number) => String(n % 2 === 1), unary: "not", binary: ["and", "or", "xor"], order: "=>" },
  bitVectors(3),
  bitVectors(64),
];

function randomProblem(random: Random) {
  const { sort, value, unary, binary, order } = random.pick(THEORIES);
  const constant = () => value(random.below(4));
  const rule = (left: string, right: string) =>
    random.pick([
      `(${unary} ${left})`,
      left,
      ...binary.flatMap((op) => [`(${op} ${left} ${right})`, `(${op} ${right} ${left})`]),
    ]);
  const names = random.chance(0.25) ? ["f", "g"] : ["f"];
  const grammar = () => `((S ${sort}) (A ${sort}) (B ${sort}))
    ((S ${sort} (${rule("A", names.length > 1 ? "B" : "A")} ${rule("A", "B")}))
     (A ${sort} (${rule("B", "B")} ${random.chance(0.5) ? "B" : rule("B", "B")}))
     (B ${sort} (x ${constant()})))`;
  const call = (argument = constant()) => `(${random.pick(names)} ${argument})`;
  const forms = [
    () => `(= ${call()} ${constant()})`,
    () => `(${order} ${constant()} ${call()})`,
    () => `(distinct ${call()} ${call()})`,
    () => `(= ${call(call())} ${constant()})`,
  ].slice(0, 1 + random.below(4));
  const constraints = Array.from({ length: 1 + random.below(3) }, () => `(constraint ${random.pick(forms)()})`);
  return [...names.map((name) => `(synth-fun ${name} ((x ${sort})) ${sort} ${grammar()})`), ...constraints].join("\n");
}

function product<T>(choices: T[][]): T[][] {
  return choices.reduce<T[][]>((tuples, next) => tuples.flatMap((tuple) => next.map((item) => [...tuple, item])), [[]]);
}

function allBodies({ grammar }: SynthFun): Term[] {
  const nonterminals = grammar?.nonterminals ?? [];
  const unfold = (term: Term): Term[] =>
    nonterminals
      .find(({ symbol }) => symbol === term)
      ?.rules.flatMap((rule) => (rule.kind === "term" ? unfold(rule.term) : [])) ??
    product(children(term).map(unfold)).map((parts) => withChildren(term, parts));
  return [...new Set(unfold(nonterminals[0].symbol))];
}

/** A part of some body, with a hole for some of its operands. */
function randomPattern(fun: SynthFun, random: Random): Pattern {
  const holes: Variable[] = [];
  const blur = (term: Term): Term =>
    random.chance(0.3) ? holes[holes.push(fresh("_", term.sort)) - 1] : withChildren(term, children(term).map(blur));
  const part = random.pick(subterms(random.pick(allBodies(fun))));
  return { fun, term: withChildren(part, children(part).map(blur)), holes, oracle: "linter" };
}

function solves(candidate: Candidate, { constraints }: SynthesisProblem) {
  const meaning = meaningOf(candidate);
  return constraints.every((constraint) => evaluate(constraint, meaning) === true);
}

describe("on a small finite grammar", () => {
  it("both engines find a solution exactly when one has no forbidden term, and the plain one a smallest", async () => {
    const random = new Random(7);
    const seen = { candidate: 0, infeasible: 0, "gave-up": 0 };
    for (let trial = 0; trial < 240; trial++) {
      const text = randomProblem(random);
      const problem = synthesisProblem(text);
      const { functions } = problem;
      const largest = (candidate: Candidate) => Math.max(...functions.map((fun) => size(bodyOf(candidate, fun))));
      const forbidden = Array.from({ length: trial % 3 }, () => randomPattern(random.pick(functions), random));
      const isAllowed = (candidate: Candidate) => !forbidden.some((p) => contains(bodyOf(candidate, p.fun), p));
      const solutions = product(functions.map(allBodies))
        .map((bodies) => new Map(functions.map((fun, i) => [fun.symbol, lambda(fun.parameters, bodies[i])])))
        .filter((candidate) => isAllowed(candidate) && solves(candidate, problem));
      for (const engine of [plainEnumeration, enumeration]) {
        const proposal = await proposed(engine, problem, forbidden);
        seen[proposal.kind]++;
        expect(proposal.kind, text).toBe(solutions.length > 0 ? "candidate" : "infeasible");
        if (proposal.kind !== "candidate") continue;
        expect(isWellFormed(proposal.candidate, problem) && solves(proposal.candidate, problem), text).toBe(true);
        expect(isAllowed(proposal.candidate), text).toBe(true);
        if (engine === plainEnumeration)
          expect(largest(proposal.candidate), text).toBe(Math.min(...solutions.map(largest)));
      }
    }
    expect(Math.min(seen.candidate, seen.infeasible)).toBeGreaterThan(50);
  }, 120_000);
});
