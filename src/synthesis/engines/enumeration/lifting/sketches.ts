// Bit-vector terms with unknown constants, smallest first. Their parts without unknowns come from a bank.
import type { Bank } from "../bank/bank.js";
import { restricted, type Derivation, type Production, type Rules } from "../bank/rules.js";
import type { TermStore } from "../bank/store.js";
import { KNOBS } from "../knobs.js";

export type Sketch = {
  /** How many unknown constants it has, and how many shifts by an unknown distance. */
  readonly unknowns: number;
  readonly shifts: number;
} & (
  | { readonly kind: "known"; readonly store: TermStore; readonly id: number; derivation(): Derivation }
  | { readonly kind: "unknown"; readonly head: number }
  | { readonly kind: "operation"; readonly rule: Production; readonly operands: readonly Sketch[] }
);

const ASSOCIATIVE = new Set<string | undefined>(["bvadd", "bvmul", "bvand", "bvor", "bvxor"]);
const SHIFTS = new Set<string | undefined>(["bvshl", "bvlshr", "bvashr"]);
/** Each of these is the other operator with a constant. */
const UNARY: Readonly<Record<string, string | undefined>> = { bvnot: "bvxor", bvneg: "bvsub" };

export function isShift({ operator }: Production): boolean {
  return SHIFTS.has(operator);
}

/** The rules for the known parts. Where a conditional or a division is needed, the solver's search is the one to find it. */
export function withoutConstants(rules: Rules): Rules {
  const isKept = ({ head, meaning, operator }: Production): boolean =>
    !(rules.anyConstant.has(head) && meaning.kind === "literal") &&
    !["ite", "bvudiv", "bvurem"].includes(operator ?? "");
  return restricted(rules, 0, isKept);
}

function operatorsOf({ productions, sorts, anyConstant }: Rules): Production[] {
  const absorbs = (head: number, name: string | undefined): boolean =>
    anyConstant.has(head) &&
    productions.some((p) => p.head === head && p.operator === name && p.operands.join() === `${head},${head}`);
  return productions.filter((rule) => {
    const { head, operator = "", operands } = rule;
    if (sorts[head] !== sorts[0] || operands.length > 2) return false;
    if (UNARY[operator]) return operands[0] !== head || !absorbs(head, UNARY[operator]);
    return isShift(rule)
      ? anyConstant.has(operands[1])
      : operands.length === 2 && (ASSOCIATIVE.has(operator) || operator === "bvsub");
  });
}

/** Whether another sketch of at most its size does all that this one would. */
function isRedundant(rule: Production, left: Sketch, right: Sketch, adds: boolean): boolean {
  if (left.kind === "unknown" && right.kind === "unknown") return true;
  if (isShift(rule)) return left.kind === "operation" && left.rule === rule;
  if (left.kind === "known" && right.kind === "known") return true;
  const additive = (other: Production): boolean => other.operator === "bvadd" || other.operator === "bvsub";
  // A constant goes outermost in a chain of one operator, or of sums and differences.
  const hasOuterConstant = (part: Sketch): boolean =>
    part.kind === "operation" &&
    part.rule.head === rule.head &&
    rule.operands.every((n) => n === rule.head) &&
    (part.rule === rule || (adds && additive(rule) && additive(part.rule))) &&
    part.operands.some(({ kind }) => kind === "unknown");
  return (
    hasOuterConstant(left) || hasOuterConstant(right) || (adds && rule.operator === "bvsub" && right.kind === "unknown")
  );
}

/** The start symbol's sketches with exactly so many shifts. It yields undefined now and then, as a pause. */
export function* sketchesOf(bank: Bank, rules: Rules, shifts: number): Generator<Sketch | undefined> {
  const operators = operatorsOf(rules);
  if (shifts > 0 && !operators.some(isShift)) return;
  const additions = new Set(
    operators.filter((p) => p.operator === "bvadd" && p.operands.every((n) => n === p.head)).map((p) => p.head),
  );
  /** By nonterminal and size. */
  const lists = rules.sorts.map((): Sketch[][] => [[]]);
  const knownOf = (head: number, size: number): Sketch[] => {
    const store = bank.stores[head];
    const [from = store.stored, to = store.stored] = store.starts.slice(size, size + 2);
    return Array.from(
      { length: store.sort === rules.sorts[0] ? Math.min(to - from, KNOBS.lifting.known) : 0 },
      (_, k) => {
        return {
          kind: "known",
          store,
          id: from + k,
          derivation: () => bank.derivation(store, from + k),
          unknowns: 0,
          shifts: 0,
        };
      },
    );
  };
  function* applications(rule: Production, size: number): Generator<Sketch[]> {
    const [first, second] = rule.operands;
    if (rule.operands.length === 1) {
      for (const only of lists[first][size - 1]) if (only.kind === "operation") yield [only];
      return;
    }
    const commutes = ASSOCIATIVE.has(rule.operator) && first === second;
    for (let own = 1; own <= (isShift(rule) ? 1 : commutes ? (size - 1) / 2 : size - 2) && own <= size - 2; own++) {
      const rights = lists[second][own].filter(({ kind }) => kind === "unknown" || !isShift(rule));
      for (const [i, left] of lists[first][size - 1 - own].entries()) {
        for (const right of commutes && 2 * own === size - 1 ? rights.slice(i) : rights) {
          if (!isRedundant(rule, left, right, additions.has(rule.head) && first === second && first === rule.head))
            yield [left, right];
        }
      }
    }
  }
  for (let size = 1, stored = 0, made = 0; size <= KNOBS.lifting.size; size++) {
    // Known parts of a size are first needed two sizes later.
    while (bank.size <= size - 2 && !bank.full && bank.grow()) yield undefined;
    for (const [head, list] of lists.entries()) {
      list.push(size === 1 && rules.anyConstant.has(head) ? [{ kind: "unknown", head, unknowns: 1, shifts: 0 }] : []);
      if (size > 2) list[size - 2] = knownOf(head, size - 2).concat(list[size - 2]);
    }
    for (const rule of size > 1 ? operators : []) {
      for (const operands of applications(rule, size)) {
        const shifted = +isShift(rule);
        const unknowns = operands[0].unknowns + (operands.at(1)?.unknowns ?? 0) - shifted;
        const used = operands[0].shifts + (operands.at(1)?.shifts ?? 0) + shifted;
        if (++made % KNOBS.lifting.pause === 0) yield undefined;
        if (unknowns > KNOBS.lifting.unknowns || used > shifts) continue;
        const sketch: Sketch = { kind: "operation", rule, operands, unknowns, shifts: used };
        if (stored++ < KNOBS.lifting.stored) lists[rule.head][size].push(sketch);
        if (rule.head === 0 && used === shifts) yield sketch;
      }
    }
  }
}
