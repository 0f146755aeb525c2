// A formula seen as a conjunction or a disjunction, with negations pushed inwards as far as that takes.
import { not } from "../../terms/build.js";
import { apply, FALSE, isApply, TRUE, type Apply, type Term } from "../../terms/term.js";

const CHAINABLE = new Set(["=", "<", "<=", ">", ">="]);

/** Formulas whose conjunction is that of `formulas`. A chain such as (< a b c) gives one for each link. */
export function requirements(formulas: readonly Term[]): Term[] {
  return split(formulas, true);
}

/** Formulas whose disjunction is `formula`. */
export function alternatives(formula: Term): Term[] {
  return split([formula], false);
}

/** The atom under any negations, and whether it is asserted or denied. */
export function signed(formula: Term): { atom: Term; positive: boolean } {
  let positive = true;
  for (; isApply(formula, "not"); positive = !positive) formula = formula.args[0];
  return { atom: formula, positive };
}

function split(formulas: readonly Term[], conjunctive: boolean): Term[] {
  const parts: Term[] = [];
  const seen = new Set<Term>([conjunctive ? TRUE : FALSE]);
  const stack = formulas.toReversed();
  for (let formula = stack.pop(); formula; formula = stack.pop()) {
    if (seen.has(formula)) continue;
    seen.add(formula);
    const { atom, positive } = signed(formula);
    const operands = positive === conjunctive ? conjoined(atom) : disjoined(atom);
    if (operands) for (const operand of operands.toReversed()) stack.push(positive ? operand : not(operand));
    else parts.push(positive ? atom : not(atom));
  }
  return parts;
}

function conjoined(atom: Term): readonly Term[] | undefined {
  if (isApply(atom, "and")) return atom.args;
  const chain = atom as Apply;
  if (chain.kind !== "apply" || chain.args.length < 3 || !CHAINABLE.has(chain.operator.name)) return undefined;
  return chain.args.slice(1).map((right, i) => apply(chain.operator, [chain.args[i], right]));
}

function disjoined(atom: Term): readonly Term[] | undefined {
  if (isApply(atom, "=>")) return atom.args.map((arg, i, all) => (i < all.length - 1 ? not(arg) : arg));
  return isApply(atom, "or") ? atom.args : undefined;
}
