// Random terms, as text.
import type { Random } from "../../src/support/random.js";
import { integer, NIBBLE, type SortName } from "./twins.js";

/** How to build a term of one sort: text in which $I, $R, $B and $V stand for an Int, a Real, a Bool and a bit-vector. */
export type Production = readonly [SortName, string];

const SORTS: Record<string, SortName> = { I: "Int", R: "Real", B: "Bool", V: NIBBLE };

export function holeOf(sort: SortName): string {
  return `$${Object.keys(SORTS).find((letter) => SORTS[letter] === sort)}`;
}

export function application({
  name,
  parameters,
  result,
}: {
  name: string;
  parameters: readonly SortName[];
  result: SortName;
}): Production {
  return [result, parameters.length > 0 ? `(${name} ${parameters.map(holeOf).join(" ")})` : name];
}

function productions(sort: SortName, ...texts: string[]): Production[] {
  return texts.map((text) => [sort, text]);
}

const CONNECTIVES = productions(
  "Bool",
  "(and $B $B)",
  "(or $B $B)",
  "(not $B)",
  "(=> $B $B)",
  "(= $B $B)",
  "(ite $B $B $B)",
);

export const ARITHMETIC = [
  ...CONNECTIVES,
  ...productions(
    "Bool",
    "(= $I $I)",
    "(= $I $I)",
    "(< $I $I)",
    "(<= $I $I)",
    "(>= $I $I)",
    "(> $I $I)",
    "(distinct $I $I $I)",
  ),
  ...productions(
    "Int",
    "(+ $I $I)",
    "(- $I $I)",
    "(* 2 $I)",
    "(- $I)",
    "(ite $B $I $I)",
    "(mod $I 3)",
    "(div $I 2)",
    "(abs $I)",
  ),
];

export const BITS = [
  ...CONNECTIVES,
  ...productions(
    "Bool",
    "(= $V $V)",
    "(= $V $V)",
    "(distinct $V $V)",
    "(bvult $V $V)",
    "(bvsle $V $V)",
    "(bvuge $V $V)",
  ),
  ...productions(NIBBLE, "(bvnot $V)", "(bvneg $V)", "(ite $B $V $V)"),
  ...["bvadd", "bvsub", "bvand", "bvor", "bvxor", "bvmul", "bvshl", "bvlshr", "bvashr", "bvudiv", "bvsrem"].map(
    (name): Production => [NIBBLE, `(${name} $V $V)`],
  ),
];

export function constant(random: Random, sort: SortName): string {
  if (sort === "Bool") return `${random.chance(0.5)}`;
  if (sort === "Real") return `${random.below(9) / 2}`.replace(/^\d+$/, "$&.0");
  return sort === "Int" ? integer(random.below(13) - 4) : `#x${random.below(16).toString(16)}`;
}

/** `favoured` productions are chosen as often as all of `others`. One that is a bare name is a leaf. */
export function randomTerm(
  random: Random,
  sort: SortName,
  depth: number,
  favoured: readonly Production[],
  others: readonly Production[],
): string {
  const own = (all: readonly Production[]) => all.filter(([result]) => result === sort).map(([, text]) => text);
  const leaves = own([...favoured, ...others]).filter((text) => !text.includes("$"));
  const inner = [own(favoured), own(others)]
    .map((texts) => texts.filter((text) => text.includes("$")))
    .filter((texts) => texts.length > 0);
  if (inner.length === 0 || depth < (sort === "Bool" ? 0 : 1)) {
    return leaves.length > 0 && random.chance(0.7) ? random.pick(leaves) : constant(random, sort);
  }
  return random
    .pick(random.pick(inner))
    .replace(/\$([IRBV])/g, (_, letter: string) =>
      randomTerm(random, SORTS[letter], depth - 1 - random.below(2), favoured, others),
    );
}
