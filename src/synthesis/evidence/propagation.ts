// Unit propagation over ground formulas, which refutes a trace, or two examples that clash, with no solver.
import { requirements, signed } from "../../smto/analysis/junctions.js";
import { yieldControl } from "../../support/stop.js";
import { bool } from "../../terms/build.js";
import { reduce, type Lookup } from "../../terms/evaluation/evaluate.js";
import { signatureOf } from "../../terms/sort.js";
import { call, FALSE, isApply, termValue, valueTerm, type Term } from "../../terms/term.js";
import { subterms } from "../../terms/traverse.js";
import { isValue } from "../../terms/values/values.js";

/** The thread is yielded after so many formulas. */
const SLICE = 512;

interface Forced {
  readonly value: Term;
  /** The application whose value forced it, if one did. */
  readonly cause?: Term;
}

/**
 * If the formulas force a contradiction, the applications that lead to it, each forced by the one before.
 * `symbols` are the functions whose values may be forced.
 */
export async function propagate(
  formulas: readonly Term[],
  symbols: ReadonlySet<Term>,
  signal: AbortSignal,
): Promise<Term[] | undefined> {
  const forced = new Map<Term, Forced>();
  const waiting = new Map<Term, Term[]>();
  const isSite = (term: Term): boolean =>
    term.kind === "call"
      ? symbols.has(term.callee) && term.args.every(isValue)
      : symbols.has(term) && term.sort.kind !== "Function";
  let used: Term[] = [];
  const lookup: Lookup = (symbol, inputs) => {
    const { parameters } = signatureOf(symbol.sort);
    const site = call(
      symbol,
      inputs.map((input, i) => valueTerm(input, parameters[i])),
    );
    const known = forced.get(site);
    if (known) used.push(site);
    return known && termValue(known.value);
  };
  // Facts go first and denials last, so that a chain runs forwards from its start.
  const queue = [...formulas];
  const denials: Term[] = [];
  for (let i = 0; i < queue.length || denials.length > 0; i++) {
    if (i % SLICE === SLICE - 1) await yieldControl(signal);
    const isLate = i >= queue.length;
    if (isLate) queue.push(denials.pop()!);
    used = [];
    const rest = reduce(queue[i], undefined, lookup);
    if (rest === FALSE) return chainTo(used[0], forced);
    for (const site of subterms(rest).filter(isSite)) waiting.set(site, [...(waiting.get(site) ?? []), queue[i]]);
    for (const [site, value] of requirements([rest]).flatMap(assignmentsOf)) {
      if (!isSite(site) || !isValue(value) || forced.has(site)) continue;
      if (value === FALSE && !isLate) {
        denials.push(queue[i]);
        continue;
      }
      forced.set(site, { value, cause: used[0] });
      queue.push(...new Set(waiting.get(site)));
    }
  }
  return undefined;
}

function assignmentsOf(literal: Term): (readonly [Term, Term])[] {
  const { atom, positive } = signed(literal);
  if (!positive || !isApply(atom, "=")) return [[atom, bool(positive)]];
  const [left, right] = atom.args;
  return [
    [left, right],
    [right, left],
  ];
}

function chainTo(last: Term | undefined, forced: ReadonlyMap<Term, Forced>): Term[] {
  const chain: Term[] = [];
  for (let site = last; site; site = forced.get(site)?.cause) chain.push(site);
  return chain.reverse();
}
