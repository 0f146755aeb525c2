// Why a claim is false, in a student's terms.
import { expandMacros } from "../../../language/terms/macros.js";
import { abridge } from "../../../oracles/describe.js";
import { requirements, signed } from "../../../smto/analysis/junctions.js";
import { groundOracles } from "../../../smto/ground.js";
import { printInfix, showValue } from "../../../terms/printing/readable.js";
import { Bool } from "../../../terms/sort.js";
import { FALSE, isApply, type Substitution, type Term, type Variable } from "../../../terms/term.js";
import { freeVariables, substitute } from "../../../terms/traverse.js";
import { isValue } from "../../../terms/values/values.js";
import type { Execution } from "../../execution.js";
import { solving } from "../../state/problems.js";
import type { Claim } from "./claim.js";

/** The part that fails: for an equation, what was wanted beside what was got. */
export async function explanationOf(
  { body, written, model }: Claim,
  at: Substitution,
  execution: Execution,
): Promise<string | undefined> {
  const { state } = execution;
  const { oracles } = await execution.bind(state, freeVariables(solving(state)(body)));
  const values = new Map([...model, ...at]);
  const valueOf = async (term: Term): Promise<Term> => {
    const meant = solving(state)(expandMacros(term));
    return (await execution.inTime((signal) => groundOracles(meant, values, oracles, signal))).term;
  };
  const culprit = await culpritIn(written, valueOf);
  const { atom, positive } = signed(culprit);
  const sides = atom.kind === "apply" ? atom.args : [atom];
  const symbolsOf = (term: Term): Variable[] => [...freeVariables(expandMacros(term))];
  const isAnswer = (term: Term): boolean =>
    symbolsOf(term).some((it) => model.has(it) || state.scope.solutions.has(it));
  const named = (term: Term): string => abridge(printInfix(substitute(term, at)));
  const used = assignments(new Map([...model].filter(([it]) => symbolsOf(atom).includes(it) && !sides.includes(it))));
  const where = used && `, where ${used}`;
  if (atom.kind === "binder" || isValue(atom)) return undefined;
  if (atom.kind !== "apply") return `${named(atom)}: wanted ${positive}, got ${!positive}${where}`;
  if (isApply(culprit, "=") && sides.length === 2) {
    const isReversed = !isAnswer(sides[0]) && (isAnswer(sides[1]) || isValue(sides[0]));
    const [got, wanted] = isReversed ? sides.toReversed() : sides;
    return `${named(got)}: wanted ${shown(await valueOf(wanted))}, got ${shown(await valueOf(got))}${where}`;
  }
  const facts = [];
  for (const side of new Set(sides)) {
    const value = shown(await valueOf(side));
    if (named(side) !== value) facts.push(`${named(side)} ${side.sort === Bool ? "is" : "="} ${value}`);
  }
  return facts.length > 0
    ? `wanted ${named(culprit)}, ${sides[0].sort === Bool ? "but" : "got"} ${facts.join(", ")}${where}`
    : undefined;
}

/** The first conjunct that is false, and of an implication its conclusion. */
async function culpritIn(formula: Term, valueOf: (term: Term) => Promise<Term>): Promise<Term> {
  if (isApply(formula, "=>")) return culpritIn(formula.args.at(-1) as Term, valueOf);
  const parts = requirements([formula]);
  if (parts.length > 1) for (const part of parts) if ((await valueOf(part)) === FALSE) return culpritIn(part, valueOf);
  return formula;
}

export function assignments(values: Substitution): string {
  return abridge([...values].map(([{ name }, value]) => `${name} = ${shown(value)}`).join(", "), 400);
}

function shown(term: Term): string {
  return abridge(isValue(term) ? showValue(term) : printInfix(term));
}
