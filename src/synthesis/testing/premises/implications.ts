// A specification as premises and conclusions. A test means something only where the premises hold.
import type { OracleFunctions } from "../../../oracles/oracle.js";
import { usesOracles } from "../../../smto/analysis/applications.js";
import { alternatives, requirements } from "../../../smto/analysis/junctions.js";
import { and, not, or } from "../../../terms/build.js";
import { reduce } from "../../../terms/evaluation/evaluate.js";
import { FALSE, isApply, TRUE, type Substitution, type Term } from "../../../terms/term.js";

/** Premises are split into no more cases than this. Beyond it, a disjunction is met by drawing. */
const MOST_CASES = 32;

export interface Implication {
  readonly premises: readonly Term[];
  readonly conclusion: Term;
}

/**
 * Implications that together say what the clauses say under the interpretation. The premises are those that the
 * clauses state, so a candidate cannot simplify them away.
 */
export function implicationsOf(
  clauses: readonly Term[],
  interpretation: Substitution,
  oracles: OracleFunctions,
): Implication[] {
  const groups = new Map<Term, Term[]>();
  for (const { premises, conclusion } of clauses.flatMap((clause) => split(clause, [], oracles))) {
    const [premise, claim] = [and(premises), conclusion].map((term) => reduce(term, interpretation));
    if (claim !== TRUE) groups.set(premise, [...(groups.get(premise) ?? []), claim]);
  }
  return [...groups].flatMap(([premise, claims]) =>
    casesOf([premise]).map((premises) => ({ premises, conclusion: and(claims) })),
  );
}

function split(formula: Term, premises: readonly Term[], oracles: OracleFunctions): Implication[] {
  return requirements([formula]).flatMap((clause) => {
    if (isApply(clause, "=>")) return split(clause.args.at(-1)!, [...premises, ...clause.args.slice(0, -1)], oracles);
    if (isApply(clause, "ite")) {
      const [test, then, otherwise] = clause.args;
      return [...split(then, [...premises, test], oracles), ...split(otherwise, [...premises, not(test)], oracles)];
    }
    const cases = alternatives(clause);
    if (cases.length < 2) return { premises, conclusion: clause };
    const kept = conclusionsAmong(cases, oracles);
    return { premises: [...premises, ...cases.filter((part) => !kept.includes(part)).map(not)], conclusion: or(kept) };
  });
}

/** The other alternatives are premises in disguise: they are denials, or settle the clause with no call to an oracle. */
function conclusionsAmong(cases: readonly Term[], oracles: OracleFunctions): readonly Term[] {
  const asking = cases.filter((part) => usesOracles(part, oracles));
  const eligible = asking.length > 0 ? asking : cases;
  const affirmed = eligible.filter((part) => !isApply(part, "not"));
  return affirmed.length > 0 ? affirmed : eligible.slice(-1);
}

/** Conjunctions that between them cover the formulas. A choice among equations is split, so that each can be solved. */
export function casesOf(formulas: readonly Term[], allowance = MOST_CASES): Term[][] {
  const literals = requirements(formulas);
  if (literals.includes(FALSE)) return [];
  for (const literal of literals) {
    const branches = branchesOf(literal);
    if (branches.length < 2 || branches.length > allowance || !branches.some(hasEquation)) continue;
    const others = literals.filter((other) => other !== literal);
    return branches.flatMap((branch) => casesOf([...others, branch], allowance / branches.length));
  }
  return [literals];
}

function branchesOf(literal: Term): Term[] {
  if (!isApply(literal, "ite")) return alternatives(literal);
  const [test, then, otherwise] = literal.args;
  return [and([test, then]), and([not(test), otherwise])];
}

function hasEquation(branch: Term): boolean {
  const isChoice = (literal: Term): boolean => branchesOf(literal).length > 1 && branchesOf(literal).some(hasEquation);
  return requirements([branch]).some((literal) => isApply(literal, "=") || isChoice(literal));
}
