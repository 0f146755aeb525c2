// Maps in which each bit of the result is a parity of input bits: CRCs, Gray codes, xorshifts, permutations of bits.
import { BitBasis } from "../../../../terms/algebra/elimination.js";
import { fitAffineBits } from "../../../../terms/algebra/fitting.js";
import { and, bool, eq } from "../../../../terms/build.js";
import { bitVec } from "../../../../terms/sort.js";
import { FALSE, type Term } from "../../../../terms/term.js";
import { bitLength } from "../../../../terms/values/rational.js";
import type { Sampler } from "../sampler.js";
import { asResult, bitsIn, isSet, joined, toWord } from "../words.js";
import { CORNERS, varies, type Family } from "./family.js";

export const parities: Family = {
  suits: ({ kind, result }) => kind === "words" && result.kind !== "Real",

  async screen(sampler) {
    const y = await sampler.ask(sampler.cube());
    return varies(y) && y.every((n) => n >= 0n) && CORNERS.every(([both, a, b]) => y[both] === (y[a] ^ y[b] ^ y[0]));
  },

  async fit(sampler) {
    const { variables, result } = sampler.view;
    const outputs = await sampler.ask(sampler.star().points);
    const samples = sampler.samples.map(({ inputs, output }) => ({
      inputs,
      output: BigInt(output as bigint | boolean),
    }));
    if (!outputs || samples.some(({ output }) => output < 0n)) return undefined;
    const width = bitsIn({ sort: result }) || bitLength(samples.reduce((all, { output }) => all | output, 1n));
    const body = fitAffineBits(variables, bitVec(width), samples);
    if (!body) return undefined;
    const inverse = (value: Term): Term => solved(sampler, outputs, toWord(value, width));
    return { body: asResult(body, result), inverse: result.kind === "Bool" ? undefined : inverse };
  },
};

/**
 * The same equations, solved by Gaussian elimination for as many input bits as they determine. A SAT solver cannot do
 * that for itself, and so takes exponential time to invert a CRC. Low bits are solved for first, since requirements
 * on text and on ranges bear on the high ones.
 */
function solved(sampler: Sampler, [origin, ...neighbours]: readonly bigint[], result: Term): Term {
  const { axes, base, view } = sampler;
  const columns = neighbours.map((output) => output ^ origin);
  const basis = new BitBasis();
  const rank = (i: number): number => (axes[i].bit as number) % 8;
  const pivots = [...axes.keys()]
    .sort((i, j) => rank(i) - rank(j))
    .filter((i) => basis.split(columns[i])[0] !== 0n && basis.add(columns[i], 1n << BigInt(i)));
  // Each bit is taken relative to its value at the base.
  const change = (term: Term, position: number, value: bigint): [Term, bigint] => [
    isSet(term, position),
    (value >> BigInt(position)) & 1n,
  ];
  const input = (i: number): [Term, bigint] =>
    change(view.variables[axes[i].coordinate], axes[i].bit as number, base[axes[i].coordinate]);
  const known = [
    ...Array.from({ length: bitsIn(result) }, (_, k) => ({
      bit: change(result, k, origin),
      moves: basis.imageOf(1n << BigInt(k)),
    })),
    ...[...axes.keys()]
      .filter((i) => !pivots.includes(i))
      .map((i) => ({ bit: input(i), moves: basis.imageOf(columns[i]) })),
  ];
  return and(
    pivots.map((pivot) => {
      const bits = [input(pivot), ...known.filter(({ moves }) => (moves >> BigInt(pivot)) & 1n).map(({ bit }) => bit)];
      const isOdd = bits.reduce((parity, [, value]) => parity ^ value, 0n) === 1n;
      return eq(
        joined(
          "xor",
          bits.map(([term]) => term),
          FALSE,
        ),
        bool(isOdd),
      );
    }),
  );
}
