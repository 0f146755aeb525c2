// Constants that the examples suggest.
import type { SynthFun } from "../../../../terms/grammar.js";
import type { Sort } from "../../../../terms/sort.js";
import { valueTerm, type Term } from "../../../../terms/term.js";
import { has } from "../goals/bitset.js";
import type { Part } from "../goals/cover.js";
import type { Example } from "../goals/examples.js";
import { KNOBS } from "../knobs.js";

function numeral(n: bigint, sort: Sort): Term {
  return valueTerm(sort.kind === "BitVec" ? BigInt.asUintN(sort.width, n) : n, sort);
}

/** The commonest outputs, and differences and quotients between an output and an input. */
export function leafConstants(examples: readonly Example[], { parameters, result }: SynthFun): Term[] {
  const counts = new Map<Term, number>();
  for (const { point, output } of examples.slice(-KNOBS.trees.mined.examples)) {
    if (output === undefined) continue;
    const inputs = point.filter(
      (input, i): input is bigint => parameters[i].sort === result && typeof input === "bigint",
    );
    const related = inputs.flatMap((input) => {
      const wanted = output as bigint;
      return [
        wanted - input,
        input - wanted,
        wanted + input,
        ...(input !== 0n && wanted % input === 0n ? [wanted / input] : []),
      ];
    });
    for (const term of new Set([valueTerm(output, result), ...related.map((n) => numeral(n, result))])) {
      counts.set(term, (counts.get(term) ?? 0) + 1);
    }
  }
  const repeated = [...counts].filter(([, count]) => count > 1).sort(([, a], [, b]) => b - a);
  const outputs = examples
    .slice(-KNOBS.trees.mined.forLeaves / 2)
    .flatMap(({ output }) => (output === undefined ? [] : valueTerm(output, result)));
  return [...repeated.slice(0, KNOBS.trees.mined.forLeaves).map(([term]) => term), ...outputs];
}

/** For each parameter, the values on both sides of where the leaf must change as it rises, if there are few such places. */
export function thresholds(examples: readonly Example[], { parameters }: SynthFun, labels: readonly Part[]): Term[] {
  return parameters.flatMap(({ sort }, position) => {
    if (sort.kind !== "Int" && sort.kind !== "BitVec") return [];
    const inputOf = (i: number): bigint => examples[i].point[position] as bigint;
    const order = [...examples.keys()]
      .slice(-KNOBS.trees.mined.examples)
      .sort((a, b) => Number(inputOf(a) - inputOf(b)));
    const changes: { below: bigint; above: bigint; run: number }[] = [];
    let serving = labels;
    let start = 0;
    for (const [rank, i] of order.entries()) {
      serving = serving.filter(({ set }) => has(set, i));
      if (serving.length > 0 || rank === 0) continue;
      const change = { below: inputOf(order[rank - 1]), above: inputOf(i), run: rank - start };
      if (changes.length > 0) changes[changes.length - 1].run = Math.max(changes[changes.length - 1].run, change.run);
      changes.push(change);
      [serving, start] = [labels.filter(({ set }) => has(set, i)), rank];
    }
    if (changes.length > 0) changes[changes.length - 1].run += order.length - start;
    const clearest = changes.sort((a, b) => b.run - a.run).slice(0, KNOBS.trees.mined.thresholds);
    return clearest.flatMap(({ below, above }) => [(below + above) >> 1n, below, above].map((n) => numeral(n, sort)));
  });
}
