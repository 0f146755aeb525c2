// A rule of the start symbol may, with the right leaves for its other operands, just hand on a term of another
// nonterminal. Searching that one directly saves the wrapper's size, and lets its operators be inverted.
import { Random } from "../../../support/random.js";
import { randomValue } from "../../../terms/values.js";
import { derive, valuesOf, type Derivation, type Production, type Rules } from "../bank/rules.js";
import { sameWords } from "../bank/shelf.js";
import type { Search, Task } from "../task.js";
import { vectorOf } from "../vectors/kernel.js";
import { Space } from "../vectors/space.js";
import { DirectSearch } from "./direct.js";
import { product } from "../product.js";

const POINTS = 8;
const MOST_TRIES = 300;
const MEGABYTES = 150;

interface Wrapper {
  readonly inner: number;
  wrap(derivation: Derivation): Derivation;
}

export function* searchInsideWrapper(task: Task): Search {
  const [rules] = task.rules;
  const wrapper = yield* wrapperOf(rules);
  if (!wrapper) return;
  const search = new DirectSearch(task, startingAt(rules, wrapper.inner), "wrapped", MEGABYTES).run();
  // What the inner nonterminal cannot do proves nothing, so the search's own verdict is dropped.
  for (const step of search) yield Array.isArray(step) ? [wrapper.wrap(step[0])] : step;
}

/** Of the nonterminals that can be wrapped and have more operators than the start symbol, the one with the most. */
function* wrapperOf(rules: Rules): Generator<void, Wrapper | undefined> {
  const { productions, sorts, parameters } = rules;
  const richness = (head: number): number => productions.filter((p) => p.head === head && p.holes.length > 0).length;
  const leavesOf = (head: number): Derivation[] =>
    productions.filter((p) => p.head === head && p.holes.length === 0).map((leaf) => derive(leaf));
  const places = productions
    .flatMap((rule) => (rule.head === 0 ? rule.operands.map((inner, position) => ({ rule, inner, position })) : []))
    .filter(({ inner }) => sorts[inner] === sorts[0] && richness(inner) > richness(0))
    .sort((a, b) => richness(b.inner) - richness(a.inner));
  if (places.length === 0) return undefined;

  const random = new Random(0);
  const space = new Space(
    parameters,
    Array.from({ length: POINTS }, () => parameters.map(({ sort }) => randomValue(sort, random))),
  );
  const content = space.encode(sorts[0], () => randomValue(sorts[0], random));
  for (const { rule, inner, position } of places) {
    let tries = 0;
    for (const others of product(rule.operands.filter((_, i) => i !== position).map(leavesOf))) {
      if (tries++ >= MOST_TRIES) break;
      const vectors = others.map((leaf) => valuesOf(leaf, space)).toSpliced(position, 0, content);
      const result = vectorOf(rule.meaning, space, (v) => vectors[rule.holes.indexOf(v)] ?? space.column(v));
      if (sameWords(result, 0, content, 0, content.length)) {
        return { inner, wrap: (derivation) => derive(rule, ...others.toSpliced(position, 0, derivation)) };
      }
      yield;
    }
  }
  return undefined;
}

/** The same rules, with `start` and the start symbol exchanging numbers. */
function startingAt(rules: Rules, start: number): Rules {
  const moved = (n: number): number => (n === 0 ? start : n === start ? 0 : n);
  const renumbered = (p: Production): Production => ({ ...p, head: moved(p.head), operands: p.operands.map(moved) });
  return {
    ...rules,
    sorts: rules.sorts.map((_, n) => rules.sorts[moved(n)]),
    productions: rules.productions.map(renumbered),
    anyConstant: new Set([...rules.anyConstant].map(moved)),
  };
}
