// Every built-in name: the operators of all theories, their other spellings, and the literals that are symbols.
import { RoundingMode } from "./sort.js";
import { FALSE, literal, TRUE, type Literal, type Operator } from "./term.js";
import { arithmetic } from "./theories/arithmetic.js";
import { arrays } from "./theories/arrays.js";
import { bitVectorArithmetic } from "./theories/bitvectors/arithmetic.js";
import { bitwise } from "./theories/bitvectors/bitwise.js";
import { bitVectorConversions } from "./theories/bitvectors/conversions.js";
import { bitVectorPredicates } from "./theories/bitvectors/predicates.js";
import { core } from "./theories/core.js";
import { floats } from "./theories/floats.js";
import { pseudoBooleans } from "./theories/pseudo-booleans.js";
import { realFunctions } from "./theories/real-functions.js";
import { regexes } from "./theories/regexes.js";
import { sequences } from "./theories/sequences.js";
import { strings } from "./theories/strings.js";
import { unmodelled } from "./theories/unmodelled.js";

export const theories: Readonly<Record<string, readonly Operator[]>> = {
  Core: core,
  "Integers and reals": arithmetic,
  "Real functions": realFunctions,
  "Bit-vectors": [...bitVectorArithmetic, ...bitwise, ...bitVectorPredicates, ...bitVectorConversions],
  "Floating point": floats,
  Strings: strings,
  "Regular expressions": regexes,
  "Arrays and sets": arrays,
  Sequences: sequences,
  "Pseudo-Booleans": pseudoBooleans,
  "Left to Z3": unmodelled,
};

export const allOperators: readonly Operator[] = Object.values(theories).flat();

/** Names from other versions of the standard, and those that Z3 reads or prints. */
const ALIASES: Readonly<Record<string, readonly string[]>> = {
  "=>": ["implies"],
  "=": ["iff"],
  ite: ["if"],
  "^": ["**"],
  log: ["ln"],
  asin: ["arcsin"],
  acos: ["arccos"],
  atan: ["arctan"],
  pi: ["real.pi"],
  bv2nat: ["ubv_to_int", "bv2int"],
  int2bv: ["int_to_bv", "nat2bv"],
  bvudiv: ["bvudiv_i"],
  bvurem: ["bvurem_i"],
  bvsdiv: ["bvsdiv_i"],
  bvsrem: ["bvsrem_i"],
  bvsmod: ["bvsmod_i"],
  "fp.to_ieee_bv": ["to_ieee_bv"],
  "fp.min": ["fp.min_i"],
  "fp.max": ["fp.max_i"],
  "str.to_int": ["str.to.int", "str.to-int"],
  "str.from_int": ["int.to.str", "str.from-int"],
  "str.in_re": ["str.in.re", "str.in-re"],
  "str.to_re": ["str.to.re", "str.to-re"],
  "re.none": ["re.nostr", "re.empty"],
  "re.comp": ["re.complement"],
  "seq.nth": ["seq.nth_i"],
};

const byName = new Map(allOperators.map((entry) => [entry.name, entry]));
for (const [name, aliases] of Object.entries(ALIASES)) for (const alias of aliases) byName.set(alias, operator(name));

/** The operator with this name or alias. */
export function findOperator(name: string): Operator | undefined {
  return byName.get(name);
}

/** As `findOperator`, for a name that is known to be one. */
export function operator(name: string): Operator {
  const found = byName.get(name);
  if (!found) throw new TypeError(`there is no operator ${name}`);
  return found;
}

const LONG_MODE_NAMES = {
  RNE: "roundNearestTiesToEven",
  RNA: "roundNearestTiesToAway",
  RTP: "roundTowardPositive",
  RTN: "roundTowardNegative",
  RTZ: "roundTowardZero",
};

/** `true`, `false`, and the rounding modes by their short and long names. */
export const namedLiterals: ReadonlyMap<string, Literal> = new Map([
  ["true", TRUE],
  ["false", FALSE],
  ...Object.entries(LONG_MODE_NAMES).flatMap(([short, long]) =>
    [short, long].map((name) => [name, literal(short, RoundingMode)] as const),
  ),
]);

export function findLiteral(name: string): Literal | undefined {
  return namedLiterals.get(name);
}
