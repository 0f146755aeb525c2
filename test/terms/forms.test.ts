// Every fast form of every operator is held to the operator's `evaluate`, on each use of it that the sorts allow.
import { expect, it } from "vitest";
import { Random } from "../../src/support/random.js";
import { Circuit } from "../../src/terms/evaluation/circuit.js";
import { circuitOf, hasLanes, INTEGER_LIMIT, laned, type Lane } from "../../src/terms/evaluation/machine.js";
import { allOperators } from "../../src/terms/operators.js";
import { printTerm } from "../../src/terms/printing/print.js";
import * as sorts from "../../src/terms/sort.js";
import type { Sort } from "../../src/terms/sort.js";
import { apply, fresh, literal, type Apply, type Operator, type Value } from "../../src/terms/term.js";
import { randomValue, valueKey } from "../../src/terms/values/values.js";
import { shapesOf, tuples } from "./generate.js";

const { Bool, Int, Real, Str, RoundingMode, Float32, Float64, bitVec, floatingPoint } = sorts;
const SORTS = [Bool, Int, Real, Str, RoundingMode, Float32, Float64, floatingPoint(5, 11), floatingPoint(15, 113)];
SORTS.push(...[1, 3, 4, 8, 32, 64, 67].map(bitVec));
const ARGUMENTS = [1, 2, 3].flatMap((length) => tuples(SORTS, length));
const POINTS = 60;
const DECLINED = Symbol("the form leaves this point to the evaluator");

type Runner = (values: Value[]) => Value | undefined | typeof DECLINED;

function native(term: Apply): Runner | undefined {
  const linked: unknown[] = [];
  const names = term.args.map((_, i) => `a[${i}]`);
  const code = term.operator.native?.(names, term, (value) => `k[${linked.push(value) - 1}]`);
  const run = code && new Function("a", "k", `return ${code}`);
  return run ? (values) => run(values, linked) ?? (term.operator.partial ? undefined : "undefined") : undefined;
}

function words(term: Apply): Runner | undefined {
  if (!term.args.every(({ sort }) => hasLanes(sort))) return undefined;
  const lines: string[] = [];
  const lane = (sort: Sort, i: number): Lane => (sort === bitVec(64) ? [`a[${i}][0]`, `a[${i}][1]`] : [`a[${i}][0]`]);
  const result = laned(term, new Map(term.args.map((arg, i) => [arg, lane(arg.sort, i)])), {
    name: (expression) => `t${lines.push(`const t${lines.length + 1} = ${expression};`)}`,
    escapeIf: (condition) => lines.push(`if (${condition}) return;`),
    text: JSON.stringify,
  });
  if (!result) return undefined;
  const run = new Function("a", `${lines.join("")} return [${result.join()}];`);
  return (values) => {
    const output = run(values.map((value, i) => toWords(value, term.args[i].sort)));
    if (!output) return DECLINED;
    if (term.sort === Str) return output[0];
    expect(output).toEqual(toWords(fromWords(output, term.sort), term.sort));
    return fromWords(output, term.sort);
  };
}

function toWords(value: Value, sort: Sort): unknown[] {
  if (sort.kind !== "BitVec") return [sort === Str ? value : Number(value)];
  return (sort.width === 64 ? [0n, 32n] : [0n]).map((low) => Number(BigInt.asIntN(32, (value as bigint) >> low)));
}

function fromWords([low, high = 0]: number[], sort: Sort): Value {
  return sort === Bool ? low === 1 : sort === Int ? BigInt(low) : BigInt(low >>> 0) | (BigInt(high >>> 0) << 32n);
}

/** A wire that is no constant is an object of its own, so that no gate is folded away. */
function circuit(term: Apply): Runner | undefined {
  if (!term.args.every(({ sort }) => sort === Bool || sort.kind === "BitVec")) return undefined;
  const gates = new Circuit({
    zero: { bit: 0 },
    one: { bit: 1 },
    not: (a) => ({ bit: 1 - a.bit }),
    and: (a, b) => ({ bit: a.bit & b.bit }),
    or: (a, b) => ({ bit: a.bit | b.bit }),
    xor: (a, b) => ({ bit: a.bit ^ b.bit }),
  });
  const run = (values: Value[]): Value | undefined => {
    const wires = term.args.map(({ sort }, i) =>
      gates.constant(BigInt(values[i] as bigint), "width" in sort ? sort.width : 1).map((wire) => ({ ...wire })),
    );
    const bits = circuitOf(term, new Map(term.args.map((arg, i) => [arg, wires[i]])), gates);
    const number = bits?.reduceRight((high, { bit }) => 2n * high + BigInt(bit), 0n);
    return term.sort === Bool && number !== undefined ? number === 1n : number;
  };
  return run(term.args.map(() => 0n)) === undefined ? undefined : run;
}

function usesOf(operator: Operator): Apply[] {
  const argument = (sort: Sort) => (sort === RoundingMode ? literal("RNE", sort) : fresh("x", sort));
  const possible = operator.indexCount ? ARGUMENTS.filter(({ length }) => length < 3) : ARGUMENTS;
  return SORTS.flatMap((sort) =>
    shapesOf(operator, sort, possible).map(({ args, indices }) => apply(operator, args.map(argument), indices, sort)),
  );
}

/** Arguments are often equal, small or parts of each other, as the edge cases need. */
function pointFor({ args }: Apply, random: Random): Value[] {
  const values: Value[] = [];
  for (const [i, arg] of args.entries()) {
    const earlier = values.findLast((_, j) => j < i && args[j].sort === arg.sort);
    if (arg.kind === "literal") values.push(arg.value);
    else if (earlier !== undefined && random.chance(0.2))
      values.push(arg.sort === Str ? `${earlier}`.slice(random.below(2), 2) : earlier);
    else if (arg.sort === Int && random.chance(0.7))
      values.push(BigInt(random.pick([-1, 0, 1, 2, 5, INTEGER_LIMIT - 1])));
    else if (arg.sort.kind === "BitVec" && random.chance(0.25)) values.push(BigInt(random.below(arg.sort.width + 1)));
    else values.push(randomValue(arg.sort, random));
  }
  return values;
}

const RUNNERS = { native, word: words, pair: words, circuit };
const forms = allOperators.flatMap((operator) =>
  (["native", "word", "pair", "circuit"] as const).flatMap((form) =>
    operator[form] ? [[operator.name, form, operator] as const] : [],
  ),
);
const uses = new Map<Operator, Apply[]>();

it.each(forms)("%s: its %s form agrees with its evaluator", (_, form, operator) => {
  const random = new Random(Number(process.env.SEED ?? 1));
  const keyOf = (value: Value | undefined) => (value === undefined ? undefined : valueKey(value));
  if (!uses.has(operator)) uses.set(operator, usesOf(operator));
  let compared = 0;
  for (const term of uses.get(operator)!) {
    const isPair = [term, ...term.args].some(({ sort }) => sort === bitVec(64));
    const run = form === (isPair ? "word" : "pair") ? undefined : RUNNERS[form](term);
    for (let i = 0; run && i < POINTS; i++) {
      const values = pointFor(term, random);
      const found = run(values);
      if (found === DECLINED) continue;
      compared++;
      if (keyOf(found) === keyOf(operator.evaluate?.(values, term))) continue;
      expect.fail(`${printTerm(term)} at ${values.join()}, of sorts ${term.args.map(({ sort }) => sort.key).join()}`);
    }
  }
  expect(compared).toBeGreaterThan(0);
});
