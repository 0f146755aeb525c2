// Equality of values. One array, function or regular language can be written in many ways, so it may be undecided.
import { isApply, isTerm, termValue, type Apply, type Term, type Value } from "../term.js";
import { fold } from "../traverse.js";
import { domainSize, leastDomainSize } from "./cardinality.js";
import { Rational } from "./rational.js";

/** The meaning of `=`: NaN equals itself, and the two zeros differ. */
export function equalValues(a: Value, b: Value): boolean | undefined {
  if (typeof a !== "object" || typeof b !== "object") return Object.is(a, b);
  if (isTerm(a) && isTerm(b)) return equalTerms(a, b);
  return (
    a instanceof Rational && b instanceof Rational && a.numerator === b.numerator && a.denominator === b.denominator
  );
}

/** Values built by these are equal exactly when the operators are the same and the arguments equal. */
function isFree(term: Term): term is Apply {
  return term.kind === "apply" && (term.operator.member !== undefined || term.sort.kind === "Seq");
}

const canonical = new WeakMap<Term, boolean>();

/** Whether no other term that is a value has the same meaning. */
export function isCanonical(value: Term): boolean {
  if (value.kind === "literal") return true;
  const unknownParts = (term: Term) => (isFree(term) && !canonical.has(term) ? term.args : []);
  const decide = (term: Term, parts: boolean[]): boolean => {
    const answer = canonical.get(term) ?? (term.kind === "literal" || (isFree(term) && parts.every(Boolean)));
    canonical.set(term, answer);
    return answer;
  };
  return fold(value, decide, new Map(), unknownParts);
}

function equalTerms(left: Term, right: Term): boolean | undefined {
  if (left === right) return true;
  if (isCanonical(left) && isCanonical(right)) return false;
  let verdict: true | undefined = true;
  const pending = [[left, right]];
  const seen = new Set<string>();
  for (const [a, b] of pending) {
    if (a === b || seen.has(`${a.id} ${b.id}`)) continue;
    seen.add(`${a.id} ${b.id}`);
    if (isFree(a) && isFree(b)) {
      if (a.operator !== b.operator || a.args.length !== b.args.length) return false;
      a.args.forEach((arg, i) => pending.push([arg, b.args[i]]));
      continue;
    }
    const equal = a.kind === "literal" ? false : a.sort.kind === "Array" ? equalArrays(a, b) : undefined;
    if (equal === false) return false;
    if (equal === undefined) verdict = undefined;
  }
  return verdict;
}

/** An array value as the array under all its stores, and what they put at each index. */
export function arrayEntries(array: Term): { readonly base: Term; readonly entries: ReadonlyMap<Term, Term> } {
  const entries = new Map<Term, Term>();
  let base = array;
  for (; isApply(base, "store"); base = base.args[0]) {
    if (!entries.has(base.args[1])) entries.set(base.args[1], base.args[2]);
  }
  return { base, entries };
}

function equalArrays(left: Term, right: Term): boolean | undefined {
  const [a, b] = [arrayEntries(left), arrayEntries(right)];
  if (!isApply(a.base, "const") || !isApply(b.base, "const") || left.sort.kind !== "Array") return undefined;
  const [restA, restB] = [a.base.args[0], b.base.args[0]];
  const indices = [...new Set([...a.entries.keys(), ...b.entries.keys()])];
  if (!indices.every(isCanonical)) return undefined;
  const equal = (x: Term, y: Term) => equalValues(termValue(x), termValue(y));
  const verdicts = indices.map((i) => equal(a.entries.get(i) ?? restA, b.entries.get(i) ?? restB));
  if (indices.length < leastDomainSize(left.sort.index)) verdicts.push(equal(restA, restB));
  else if (indices.length < domainSize(left.sort.index)) verdicts.push(equal(restA, restB) || undefined);
  return allTrue(verdicts);
}

/** Three-valued conjunction. */
export function allTrue(verdicts: readonly (boolean | undefined)[]): boolean | undefined {
  return verdicts.includes(false) ? false : verdicts.includes(undefined) ? undefined : true;
}
