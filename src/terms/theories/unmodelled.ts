// Operators of Z3's that we sort-check and pass on, but never evaluate.
import { Bool, Int, seqSort, signatureOf, type Sort } from "../sort.js";
import type { Mismatch, Operator } from "../term.js";
import { define, describeSort, mismatch } from "./signature.js";

/** The variable of a `root-obj`'s polynomial. It is printed as x; the bars keep it apart from every user's name. */
export const INDETERMINATE: Operator = define("|x| Int", "The variable of the polynomial in a root-obj.");

const ORDERS = ["partial-order", "linear-order", "tree-order", "piecewise-linear-order"];

/** The result sort of a function, which may be written as an array, if it takes these parameters. */
function resultOf(fun: Sort, parameters: readonly Sort[]): Sort | Mismatch {
  const signature = fun.kind === "Array" ? { parameters: [fun.index], result: fun.element } : signatureOf(fun);
  const fits =
    signature.parameters.length === parameters.length && parameters.every((p, i) => p === signature.parameters[i]);
  return fits
    ? signature.result
    : mismatch(`needs a function of ${parameters.map(describeSort).join(" and ")} here`, 0);
}

/** Takes a function, what else it is passed before each element (a position, an accumulator), and a sequence. */
function traversal(signature: string, doc: string, arity: number, maps: boolean): Operator {
  const sort = (args: readonly Sort[]): Sort | Mismatch => {
    if (args.length !== arity) return mismatch(`takes ${arity} arguments, but has ${args.length}`);
    const sequence = args[arity - 1];
    if (sequence.kind !== "Seq") return mismatch("needs a sequence here", arity - 1);
    if (signature.includes(" Int ") && args[1] !== Int) return mismatch("needs an Int here", 1);
    const result = resultOf(args[0], [...args.slice(1, -1), sequence.element]);
    if (result.kind === "mismatch") return result;
    if (maps) return seqSort(result);
    return result === args[arity - 2] ? result : mismatch(`needs ${describeSort(result)} here`, arity - 2);
  };
  return { ...define(signature, doc), sort };
}

export const unmodelled: readonly Operator[] = [
  define("(root-obj Int Int) Real", "The nth least real root of a polynomial in x: (root-obj (- (^ x 2) 2) 2)."),
  INDETERMINATE,
  ...ORDERS.map((name) =>
    define(`((_ ${name} id) T T) Bool`, `An unknown ${name.replaceAll("-", " ")}, one for each id.`),
  ),
  define(
    "(transitive-closure Function T T) Bool",
    "True if steps of a declared relation lead from one to the other: ((_ transitive-closure R) a b).",
    undefined,
    {
      result: ([relation, ...ends]) =>
        resultOf(relation, ends) === Bool ? Bool : mismatch("needs a relation on these two here", 0),
    },
  ),
  define("(default Array) Element", "The element that an array has at all but finitely many indices."),
  define("(array-ext Array Array) Index", "An index at which two arrays differ, if they do."),
  define("(re.reverse RegLan) RegLan", "Matches the reverse of what the argument does."),
  traversal("(seq.map Function Seq) Seq", "Applies a function to each element.", 2, true),
  traversal("(seq.mapi Function Int Seq) Seq", "As seq.map, passing also positions counted from an offset.", 3, true),
  traversal("(seq.foldl Function T Seq) T", "Combines an initial value with each element in turn.", 3, false),
  traversal(
    "(seq.foldli Function Int T Seq) T",
    "As seq.foldl, passing first positions counted from an offset.",
    4,
    false,
  ),
];
