// A threshold that the examples leave room for is moved to the middle of that room. The next counterexample then
// halves it, whichever the oracle or solver picks; from an edge, the threshold might creep along one step a round.
import { operatorName } from "../../../../terms/algebra/normal.js";
import { literal } from "../../../../terms/term.js";
import { abs } from "../../../../terms/values/rational.js";
import { derive, production, type Derivation } from "../bank/rules.js";
import { KNOBS } from "../knobs.js";
import type { Search, Task } from "../task.js";

const COMPARISON = /^(?:[<>]=?|bv[us][lg][te])$/;

/** The same search, proposing each term with its thresholds centred for as long as that teaches something. */
export function* centring(task: Task, search: Search): Search {
  const { examples } = task;
  const fits = (found: Derivation): boolean => !task.pointwise || examples.failedBy(found).length === 0;
  try {
    for (let step = search.next(), proposals = 0; ; step = search.next()) {
      if (step.done) return step.value;
      const found = Array.isArray(step.value) ? (step.value[0] as Derivation) : undefined;
      for (let version = -1; found && task.pointwise && version < examples.version && fits(found); proposals++) {
        version = examples.version;
        yield [yield* centred(found, task, proposals >= KNOBS.centring.firstProposals)];
      }
      if (!found || fits(found)) yield step.value;
    }
  } finally {
    search.return();
  }
}

/** If `gallops`, a threshold with no bound on one side takes a stride towards it, of its own size. */
function* centred(root: Derivation, task: Task, gallops: boolean): Generator<void, Derivation> {
  for (const path of thresholdsOf(root, task).slice(0, KNOBS.centring.thresholds)) {
    const { head, syntax } = path.reduce((node, i) => node.children[i], root).production;
    const { sort } = syntax;
    const start = (syntax.kind === "literal" ? syntax.value : 0n) as bigint;
    const withValue = (n: bigint): Derivation => replaced(root, path, derive(production(head, literal(n, sort))));
    const fits = (n: bigint): boolean =>
      (sort.kind !== "BitVec" || BigInt.asUintN(sort.width, n) === n) &&
      task.examples.failedBy(withValue(n)).length === 0;
    const below = yield* reach((distance) => fits(start - distance));
    const above = yield* reach((distance) => fits(start + distance));
    const stride = gallops ? abs(start) + 1n : 0n;
    const bounded = below !== undefined && above !== undefined;
    const middle =
      start + (bounded ? (above - below) / 2n : below === above ? 0n : above === undefined ? stride : -stride);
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
    COMPARISON.test(operatorName(rule.meaning)) && isFree(child)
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
    if (bad >> KNOBS.centring.doublings) return undefined;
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
