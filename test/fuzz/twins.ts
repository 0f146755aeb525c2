// Random oracles, each as JavaScript and as an SMT-LIB definition of the same function.
import { runInThisContext } from "node:vm";
import type { Random } from "../../src/support/random.js";

export const NIBBLE = "(_ BitVec 4)";
export type SortName = "Int" | "Real" | "Bool" | typeof NIBBLE;

export interface Twin {
  readonly name: string;
  readonly parameters: readonly SortName[];
  readonly result: SortName;
  readonly js: string;
  readonly call: unknown;
  readonly definition: string;
}

/** A result sort, then the operation in both languages, with each argument written as its sort's letter and position. */
const OPERATIONS: readonly (readonly [SortName, smt: string, js: string])[] = [
  ["Int", "(+ I0 I1)", "(I0 + I1)"],
  ["Int", "(- I0 I1)", "(I0 - I1)"],
  ["Int", "(* 3 I0)", "(3n * I0)"],
  ["Int", "(mod I0 5)", "((I0 % 5n + 5n) % 5n)"],
  ["Int", "(div I0 2)", "(I0 >> 1n)"],
  ["Int", "(abs I0)", "(I0 < 0n ? -I0 : I0)"],
  ["Int", "(ite B0 I1 I2)", "(B0 ? I1 : I2)"],
  ["Bool", "(< I0 I1)", "(I0 < I1)"],
  ["Bool", "(= I0 I1)", "(I0 === I1)"],
  ["Bool", "(= (mod I0 3) 1)", "((I0 - 1n) % 3n === 0n)"],
  ["Bool", "(bvult V0 V1)", "(V0 < V1)"],
  ["Bool", "(and B0 B1)", "(B0 && B1)"],
  ["Bool", "(xor B0 B1)", "(B0 !== B1)"],
  [NIBBLE, "(bvadd V0 V1)", "((V0 + V1) & 15n)"],
  [NIBBLE, "(bvmul V0 V1)", "((V0 * V1) & 15n)"],
  [NIBBLE, "(bvxor V0 V1)", "(V0 ^ V1)"],
  [NIBBLE, "(bvand V0 V1)", "(V0 & V1)"],
  [NIBBLE, "(bvlshr V0 #x1)", "(V0 >> 1n)"],
  [NIBBLE, "(ite B0 V1 V2)", "(B0 ? V1 : V2)"],
];

const LETTERS: Record<string, SortName> = { I: "Int", B: "Bool", V: NIBBLE };
const HOLE = /\b([IBV])\d\b/g;

const SIGNATURES: readonly (readonly SortName[])[] = [
  ["Int", "Int"],
  ["Int", "Bool"],
  ["Int", "Int", "Int"],
  ["Int", "Int", "Bool"],
  ["Bool", "Int", "Int"],
  [NIBBLE, NIBBLE],
  [NIBBLE, "Bool"],
  [NIBBLE, "Int"],
  [NIBBLE, NIBBLE, NIBBLE],
];

export function integer(n: number): string {
  return n < 0 ? `(- ${-n})` : `${n}`;
}

function expression(random: Random, sort: SortName, parameters: readonly SortName[], depth: number): string[] {
  const names = parameters.flatMap((parameter, i) => (parameter === sort ? `p${i}` : []));
  if (depth > 0 || (sort === "Bool" && names.length === 0 && depth === 0)) {
    const [, smt, js] = random.pick(OPERATIONS.filter(([result]) => result === sort));
    const holes = Array.from(smt.matchAll(HOLE), ([hole, letter]) => ({
      hole,
      parts: expression(random, LETTERS[letter], parameters, depth - 1 - random.below(2)),
    }));
    return [smt, js].map((text, i) =>
      text.replace(HOLE, (found) => holes.find(({ hole }) => hole === found)?.parts[i] ?? ""),
    );
  }
  if (names.length > 0 && random.chance(0.8)) return Array<string>(2).fill(random.pick(names));
  const n = random.below(16);
  if (sort === "Bool") return Array<string>(2).fill(`${n < 8}`);
  return sort === "Int" ? [integer(n - 6), `(${n - 6}n)`] : [`#x${n.toString(16)}`, `${n}n`];
}

/** Some of each signature. */
export function randomTwins(random: Random): Twin[] {
  return [...SIGNATURES, ...SIGNATURES, ...SIGNATURES].map((signature, i) => {
    const [name, parameters, result] = [`o${i}`, signature.slice(0, -1), signature[signature.length - 1]];
    const [smt, js] = expression(random, result, parameters, 1 + random.below(3));
    const code = `(${parameters.map((_, j) => `p${j}`).join(", ")}) => ${js}`;
    return {
      name,
      parameters,
      result,
      js: `export const ${name} = ${code};`,
      call: runInThisContext(code),
      definition: `(define-fun ${name} (${parameters.map((sort, j) => `(p${j} ${sort})`).join(" ")}) ${result} ${smt})`,
    };
  });
}

export function declarationOf({ name, parameters, result }: Twin): string {
  return `(declare-oracle-fun ${name} (${parameters.join(" ")}) ${result})`;
}
