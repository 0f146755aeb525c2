// Why a claim is false, in a student's terms.
import { abridge } from "../../../oracles/describe.js";
import { alternatives, requirements } from "../../../smto/analysis/junctions.js";
import { groundOracles } from "../../../smto/ground.js";
import { or } from "../../../terms/build.js";
import { reduce } from "../../../terms/evaluation/evaluate.js";
import { printInfix, showValue } from "../../../terms/printing/readable.js";
import { FALSE, isApply, type Substitution, type Term } from "../../../terms/term.js";
import { freeVariables } from "../../../terms/traverse.js";
import { isValue } from "../../../terms/values/values.js";
import type { Execution } from "../../execution.js";
import { solving } from "../../state/problems.js";
import type { Claim } from "./claim.js";

/** The part that fails: for an equation, what was wanted beside what was got. */
export async function explanationOf(
  { body, model }: Claim,
  at: Substitution,
  execution: Execution,
): Promise<string | undefined> {
  const { state } = execution;
  const { oracles } = await execution.bind(state, freeVariables(solving(state)(body)));
  const values = new Map([...model, ...at]);
  const valueOf = async (term: Term): Promise<Term> =>
    (await execution.inTime((signal) => groundOracles(solving(state)(term), values, oracles, signal))).term;
  let culprit = body;
  for (let before; before !== culprit;) {
    before = culprit;
    for (const part of requirements([before]).toReversed()) if ((await valueOf(part)) === FALSE) culprit = part;
    culprit = isApply(culprit, "=>") ? (culprit.args.at(-1) as Term) : or(alternatives(culprit).slice(-1));
  }
  const unknowns = [...freeVariables(culprit)].filter(
    (symbol) => model.has(symbol) || state.scope.solutions.has(symbol),
  );
  const isOurs = (term: Term): boolean => unknowns.some((symbol) => freeVariables(term).has(symbol));
  const named = (term: Term): string => abridge(printInfix(reduce(term, at)));
  const sides = culprit.kind === "apply" ? culprit.args : [culprit];
  if (isApply(culprit, "=") && sides.length === 2) {
    const [got, wanted] = !isOurs(sides[0]) && (isOurs(sides[1]) || isValue(sides[0])) ? sides.toReversed() : sides;
    return `${named(got)}: wanted ${shown(await valueOf(wanted))}, got ${shown(await valueOf(got))}`;
  }
  const facts = [];
  for (const side of sides)
    if (!isValue(reduce(side, at))) facts.push(`${named(side)} = ${shown(await valueOf(side))}`);
  const used = assignments(
    new Map([...model].filter(([symbol]) => unknowns.includes(symbol) && !sides.includes(symbol))),
  );
  return facts.length > 0
    ? `wanted ${named(culprit)}, got ${[...facts, ...(used ? [used] : [])].join(", ")}`
    : undefined;
}

export function assignments(values: Substitution): string {
  return abridge([...values].map(([{ name }, value]) => `${name} = ${shown(value)}`).join(", "), 400);
}

function shown(term: Term): string {
  return abridge(isValue(term) ? showValue(term) : printInfix(term));
}
