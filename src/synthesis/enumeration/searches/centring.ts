// A threshold that the examples leave room for is moved to the middle of that room. The next counterexample then
// halves it, whichever the oracle or solver picks; from an edge, the threshold might creep along one step a round.
import { literal } from "../../../terms/term.js";
import { derive, production, type Derivation } from "../bank/rules.js";
import type { Search, Task } from "../task.js";

const COMPARISON = /^(?:[<>]=?|bv[us][lg][te])$/;
/** Room of more than so many doublings is as good as boundless. */
const MOST_DOUBLINGS = 64n;
const MOST_THRESHOLDS = 12;

/** The same search, proposing each term with its thresholds centred for as long as that teaches something. */
export function* centring(task: Task, search: Search): Search {
  const { examples } = task;
  for (let step = search.next(); ; step = search.next()) {
    if (step.done) return step.value;
    const found = Array.isArray(step.value) ? (step.value[0] as Derivation) : undefined;
    for (let version = -1; found && version < examples.version && examples.failedBy(found).length === 0;) {
      version = examples.version;
      yield [yield* centred(found, task)];
    }
    if (!found || examples.failedBy(found).length === 0) yield step.value;
  }
}

function* centred(root: Derivation, task: Task): Generator<void, Derivation> {
  for (const path of thresholdsOf(root, task).slice(0, MOST_THRESHOLDS)) {
    const { head, syntax } = path.reduce((node, i) => node.children[i], root).production;
    const { sort } = syntax;
    const start = (syntax.kind === "literal" ? syntax.value : 0n) as bigint;
    const withValue = (n: bigint): Derivation => replaced(root, path, derive(production(head, literal(n, sort))));
    const fits = (n: bigint): boolean =>
      (sort.kind !== "BitVec" || BigInt.asUintN(sort.width, n) === n) &&
      task.examples.failedBy(withValue(n)).length === 0;
    const below = yield* reach((distance) => fits(start - distance));
    const above = yield* reach((distance) => fits(start + distance));
    const middle = below === undefined || above === undefined ? start : start + (above - below) / 2n;
    if (middle !== start && fits(middle)) root = withValue(middle);
  }
  return root;
}

/** The paths to compared constants that could be any other. One from the specification is likely right as it is. */
function thresholdsOf({ production: rule, children }: Derivation, task: Task): number[][] {
  const isFree = ({ production: { head, syntax } }: Derivation): boolean =>
    syntax.kind === "literal" &&
    typeof syntax.value === "bigint" &&
    task.rules[0].anyConstant.has(head) &&
    !task.landmarks.get(syntax.sort)?.includes(syntax);
  return children.flatMap((child, i) =>
    COMPARISON.test(rule.operator ?? "") && isFree(child)
      ? [[i]]
      : thresholdsOf(child, task).map((path) => [i, ...path]),
  );
}

function replaced(node: Derivation, [first, ...rest]: readonly number[], leaf: Derivation): Derivation {
  if (first === undefined) return leaf;
  return derive(node.production, ...node.children.with(first, replaced(node.children[first], rest, leaf)));
}

/** The greatest distance that fits, by doubling and then halving. */
function* reach(fits: (distance: bigint) => boolean): Generator<void, bigint | undefined> {
  let [good, bad] = [0n, 1n];
  for (; fits(bad); [good, bad] = [bad, 2n * bad]) {
    if (bad >> MOST_DOUBLINGS) return undefined;
    yield;
  }
  while (bad - good > 1n) {
    const middle = (good + bad) / 2n;
    if (fits(middle)) good = middle;
    else bad = middle;
    yield;
  }
  return good;
}
