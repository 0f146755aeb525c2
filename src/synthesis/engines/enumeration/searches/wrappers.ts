// A rule of the start symbol may, with the right terms for its other operands, just hand on a term of another
// nonterminal. Searching that one directly saves the wrapper's size, and lets its operators be inverted.
import { fresh } from "../../../../terms/term.js";
import { randomValue } from "../../../../terms/values/values.js";
import { testPoints } from "../../../verification/points.js";
import { Bank } from "../bank/bank.js";
import { derive, production, type Derivation, type Production, type Rules } from "../bank/rules.js";
import { KNOBS } from "../knobs.js";
import type { Search, Task } from "../task.js";
import { DirectSearch } from "./direct.js";

interface Wrapper {
  readonly inner: number;
  wrap(derivation: Derivation): Derivation;
}

export function* searchInsideWrapper(task: Task): Search {
  const [rules] = task.rules;
  const wrapper = yield* wrapperOf(rules, task);
  if (!wrapper) return;
  const search = new DirectSearch(task, startingAt(rules, wrapper.inner), "wrapped", KNOBS.wrappers.megabytes).run();
  // What the inner nonterminal cannot do proves nothing, so the search's own verdict is dropped.
  for (const step of search) yield Array.isArray(step) ? [wrapper.wrap(step[0])] : step;
}

/**
 * Wrappers are themselves found by enumeration: a new parameter stands for the content, and a term that has it as an
 * operand must equal it. Only a nonterminal with more operators than the start symbol is worth the trouble.
 */
function* wrapperOf(rules: Rules, task: Task): Generator<void, Wrapper | undefined> {
  const { productions, sorts } = rules;
  const richness = (head: number): number => productions.filter((p) => p.head === head && p.holes.length > 0).length;
  const [top, slot] = [sorts.length, sorts.length + 1];
  const places = productions
    .flatMap((rule) => (rule.head === 0 ? rule.operands.map((inner, position) => ({ rule, inner, position })) : []))
    .filter(({ inner }) => sorts[inner] === sorts[0] && richness(inner) > richness(0))
    .map((place) => ({
      ...place,
      trial: { ...place.rule, head: top, operands: place.rule.operands.with(place.position, slot) },
    }));
  if (places.length === 0) return undefined;

  const content = fresh("content", sorts[0]);
  const parameters = [...rules.parameters, content];
  const points = Array.from({ length: KNOBS.wrappers.points }, () =>
    parameters.map(({ sort }) => randomValue(sort, task.random)),
  );
  // A shift by a random distance is nearly always zero, so there must be small values too.
  const small = testPoints(
    parameters.map(({ sort }) => sort),
    [],
    task.random,
  );
  for (const point of small) if (points.push(point) >= 3 * KNOBS.wrappers.points) break;
  const plain = productions.filter(
    ({ head, operands, cost }) => cost === 1 && (operands.length === 0 || (head !== 0 && !operands.includes(0))),
  );
  const extended = [...plain, ...task.quoted, production(slot, content), ...places.map(({ trial }) => trial)];
  const bank = new Bank(
    { ...rules, parameters, sorts: [...sorts, sorts[0], sorts[0]], productions: extended },
    points,
    { goal: top, megabytes: KNOBS.wrappers.megabytes },
  );
  while (bank.steps < KNOBS.wrappers.steps && bank.grow()) {
    const id = bank.goal.find(bank.space.column(content));
    const found = id < 0 ? undefined : bank.derivation(bank.goal, id);
    const place = places.find(({ trial }) => trial === found?.production);
    if (found && place) {
      return { inner: place.inner, wrap: (inner) => derive(place.rule, ...found.children.with(place.position, inner)) };
    }
    yield;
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
