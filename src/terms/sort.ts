import { Interner } from "./interner.js";

/** Sorts are interned: two are the same exactly when they are `===`. */
export type Sort = { readonly key: string } & Shape;

type Shape =
  | { readonly kind: "Bool" | "Int" | "Real" | "String" | "RegLan" | "RoundingMode" }
  | { readonly kind: "BitVec"; readonly width: number }
  /** `significand` counts the hidden bit, as in SMT-LIB: Float32 is 8 and 24. */
  | { readonly kind: "FloatingPoint"; readonly exponent: number; readonly significand: number }
  | { readonly kind: "Array"; readonly index: Sort; readonly element: Sort }
  | { readonly kind: "Seq"; readonly element: Sort }
  | { readonly kind: "Function"; readonly parameters: readonly Sort[]; readonly result: Sort }
  | { readonly kind: "Datatype"; readonly datatype: Datatype; readonly args: readonly Sort[] }
  | { readonly kind: "Uninterpreted"; readonly name: string; readonly args: readonly Sort[] }
  /** A parameter of a datatype or of a sort definition. */
  | { readonly kind: "Parameter"; readonly name: string };

export type SortOf<K extends Sort["kind"]> = Sort & { readonly kind: K };

/** `constructors` is filled once, after creation, since datatypes may be mutually recursive. */
export interface Datatype {
  /** From `uniqueKey`: a datatype that is declared again is another datatype. */
  readonly key: string;
  readonly name: string;
  readonly parameters: readonly Sort[];
  readonly constructors: Constructor[];
}

export interface Constructor {
  readonly name: string;
  readonly fields: readonly { readonly name: string; readonly sort: Sort }[];
}

const sorts = new Interner<Sort>();

function intern<S extends Shape>(shape: S, ...parts: (string | number | Sort)[]): Sort & S {
  const key = `${shape.kind}(${parts.map((part) => (typeof part === "object" ? part.key : part)).join()})`;
  return (sorts.find(key) ?? sorts.add(key, { ...shape, key })) as Sort & S;
}

export const Bool: Sort = intern({ kind: "Bool" });
export const Int: Sort = intern({ kind: "Int" });
export const Real: Sort = intern({ kind: "Real" });
export const Str: Sort = intern({ kind: "String" });
export const RegLan: Sort = intern({ kind: "RegLan" });
export const RoundingMode: Sort = intern({ kind: "RoundingMode" });

const bitVecs: SortOf<"BitVec">[] = [];

export function bitVec(width: number): SortOf<"BitVec"> {
  return (bitVecs[width] ??= intern({ kind: "BitVec", width }, width));
}

export function floatingPoint(exponent: number, significand: number): SortOf<"FloatingPoint"> {
  return intern({ kind: "FloatingPoint", exponent, significand }, exponent, significand);
}

export const Float32 = floatingPoint(8, 24);
export const Float64 = floatingPoint(11, 53);

export function arraySort(index: Sort, element: Sort): SortOf<"Array"> {
  return intern({ kind: "Array", index, element }, index, element);
}

export function seqSort(element: Sort): SortOf<"Seq"> {
  return intern({ kind: "Seq", element }, element);
}

/** A function of no parameters is its result. */
export function functionSort(parameters: readonly Sort[], result: Sort): Sort {
  return parameters.length === 0 ? result : intern({ kind: "Function", parameters, result }, ...parameters, result);
}

/** The inverse of `functionSort`. */
export function signatureOf(sort: Sort): { readonly parameters: readonly Sort[]; readonly result: Sort } {
  return sort.kind === "Function" ? sort : { parameters: [], result: sort };
}

export function datatypeSort(datatype: Datatype, args: readonly Sort[] = []): SortOf<"Datatype"> {
  return intern({ kind: "Datatype", datatype, args }, datatype.key, ...args);
}

export function uninterpretedSort(name: string, args: readonly Sort[] = []): SortOf<"Uninterpreted"> {
  return intern({ kind: "Uninterpreted", name, args }, JSON.stringify(name), ...args);
}

export function sortParameter(name: string): SortOf<"Parameter"> {
  return intern({ kind: "Parameter", name }, JSON.stringify(name));
}

/** The sorts that this one is built from. */
export function sortArguments(sort: Sort): readonly Sort[] {
  switch (sort.kind) {
    case "Array":
      return [sort.index, sort.element];
    case "Seq":
      return [sort.element];
    case "Function":
      return [...sort.parameters, sort.result];
    case "Datatype":
    case "Uninterpreted":
      return sort.args;
    default:
      return [];
  }
}

export function substituteSorts(sort: Sort, bindings: ReadonlyMap<Sort, Sort>): Sort {
  const args = sortArguments(sort).map((arg) => substituteSorts(arg, bindings));
  switch (sort.kind) {
    case "Array":
      return arraySort(args[0], args[1]);
    case "Seq":
      return seqSort(args[0]);
    case "Function":
      return functionSort(args.slice(0, -1), args[args.length - 1]);
    case "Datatype":
      return datatypeSort(sort.datatype, args);
    case "Uninterpreted":
      return uninterpretedSort(sort.name, args);
    default:
      return bindings.get(sort) ?? sort;
  }
}
