// A conditional for bit-vector grammars that have none: (a & m) | (b & ~m), where m spreads a term's sign over all bits.
import type { Random } from "../../../../support/random.js";
import { app } from "../../../../terms/build.js";
import { literal, type Term, type Variable } from "../../../../terms/term.js";
import { plugged } from "../../../grammar/templates.js";
import { testPoints } from "../../../verification/points.js";
import { Bank } from "../bank/bank.js";
import { groundProductions, hole, production, termOf, type Production, type Rules } from "../bank/rules.js";
import { KNOBS } from "../knobs.js";
import { vectorOf } from "../vectors/kernel.js";

/** A rule that the grammar can spell out and that means "if the first is negative then the second, else the third". */
export function* blendOf(rules: Rules, random: Random): Generator<void, Production | undefined> {
  const [sort] = rules.sorts;
  const closed = (...names: string[]): Production | undefined =>
    rules.productions.find((p) => p.head === 0 && names.includes(p.operator ?? "") && p.operands.every((n) => n === 0));
  const [and, not, join] = [closed("bvand"), closed("bvnot"), closed("bvor") ?? closed("bvxor", "bvadd")];
  if (and?.holes.length !== 2 || !not || join?.holes.length !== 2) return undefined;

  const holes = [0, 1, 2].map((position) => hole(position, sort));
  const [test, then, otherwise] = holes;
  const isNegative = app("bvslt", test, literal(0n, sort));
  const zero = literal(0n, sort);
  const mask = yield* spelling(app("ite", isNegative, app("bvnot", zero), zero), test, rules, random);
  if (!mask) return undefined;
  const syntax = filled(join, filled(and, mask, then), filled(and, filled(not, mask), otherwise));
  return { head: 0, syntax, meaning: app("ite", isNegative, then, otherwise), holes, operands: [0, 0, 0], cost: 6 };
}

function filled({ syntax, holes }: Production, ...args: Term[]): Term {
  return plugged(syntax, new Map(holes.map((hole, i) => [hole, args[i]])));
}

/** A term of the start symbol over `input` that agrees with `wanted` on a broad test. */
function* spelling(wanted: Term, input: Variable, rules: Rules, random: Random): Generator<void, Term | undefined> {
  const points = [];
  for (const point of testPoints([input.sort], [], random)) if (points.push(point) >= 2 * KNOBS.blend.points) break;
  const parameter = hole(
    rules.productions.reduce((most, { holes }) => Math.max(most, holes.length), 3),
    input.sort,
  );
  const productions = [production(0, parameter), ...groundProductions(rules)];
  const bank = new Bank({ ...rules, parameters: [parameter], productions }, points.slice(-KNOBS.blend.points));
  const target = vectorOf(wanted, bank.space, () => bank.space.column(parameter));
  while (bank.steps < KNOBS.blend.steps && bank.grow()) {
    const id = bank.goal.find(target);
    if (id >= 0) return plugged(termOf(bank.derivation(bank.goal, id)), new Map([[parameter, input]]));
    yield;
  }
  return undefined;
}
