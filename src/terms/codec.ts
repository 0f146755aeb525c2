// Carries data that holds terms and sorts to another thread or process. What comes back is `===` to what was sent.
import { memberOperator } from "./datatypes.js";
import { Interner } from "./interner.js";
import { operator } from "./operators.js";
import * as sorts from "./sort.js";
import type { Datatype, Sort } from "./sort.js";
import * as terms from "./term.js";
import type { Binder, Defined, Member, Scalar, Term, Variable } from "./term.js";
import { children, fold } from "./traverse.js";
import { Rational } from "./values/rational.js";

/** Plain data of type T, fit for `postMessage`. Tables are flat, so no term is too deep to be cloned. */
export interface Encoded<T> {
  /** Each entry refers to earlier ones by position. */
  readonly entries: readonly Entry[];
  readonly data: unknown;
  /** Never set: it only carries the type. */
  readonly type?: T;
}

type Reference = number;

type Entry =
  | readonly ["sort", kind: Sort["kind"], parts: Reference[], ...details: (string | number)[]]
  | readonly ["datatype", key: string, name: string, parameters: Reference[]]
  | readonly ["constructors", datatype: Reference, [name: string, fields: [string, Reference][]][]]
  | readonly ["literal", sort: Reference, value: Exclude<Scalar, Rational> | [bigint, bigint]]
  | readonly ["variable", sort: Reference, name: string, key?: string]
  | readonly ["macro", definition: Reference, name: string, key: string]
  | readonly ["recursive", sort: Reference, name: string, key: string]
  | readonly ["definition", symbol: Reference, definition: Reference]
  | readonly [
      "apply",
      sort: Reference,
      name: string,
      args: Reference[],
      readonly number[],
      [Member["role"], Reference]?,
    ]
  | readonly ["call", parts: Reference[]]
  | readonly ["binder", Binder["binder"], variables: Reference[], body: Reference];

const datatypes = new Interner<Datatype>();

const TERM_KINDS = new Set<unknown>(["literal", "variable", "defined", "apply", "call", "binder"]);

function isSort(data: object): data is Sort {
  return (
    "key" in data && "kind" in data && typeof data.key === "string" && data.key.startsWith(`${String(data.kind)}(`)
  );
}

function isTerm(data: object): data is Term {
  return "id" in data && "sort" in data && "kind" in data && TERM_KINDS.has(data.kind);
}

/** A copy of plain data, in which `replace` has had its say on every object. */
function copy(data: unknown, replace: (part: object) => unknown): unknown {
  if (typeof data !== "object" || data === null || ArrayBuffer.isView(data)) return data;
  const inner = (part: unknown): unknown => copy(part, replace);
  if (Array.isArray(data)) return data.map(inner);
  if (data instanceof Map) return new Map([...data].map(([key, value]) => [inner(key), inner(value)]));
  if (data instanceof Set) return new Set([...data].map(inner));
  if (data instanceof SharedArrayBuffer || data instanceof ArrayBuffer) return data;
  return replace(data) ?? Object.fromEntries(Object.entries(data).map(([key, value]) => [key, inner(value)]));
}

class Encoder {
  readonly entries: Entry[] = [];
  private readonly terms = new Map<Term, Reference>();
  private readonly others = new Map<Sort | Datatype, Reference>();
  /** Recursive functions whose definitions are still to come. */
  private readonly pending: Defined[] = [];

  term(root: Term): Reference {
    const reference = this.walk(root);
    for (let symbol = this.pending.pop(); symbol; symbol = this.pending.pop()) {
      this.add(["definition", this.walk(symbol), this.walk(symbol.definition)]);
    }
    return reference;
  }

  sort(sort: Sort): Reference {
    const known = this.others.get(sort);
    if (known !== undefined) return known;
    const parts = sorts.sortArguments(sort).map((part) => this.sort(part));
    const reference = this.add(["sort", sort.kind, parts, ...this.details(sort)]);
    this.others.set(sort, reference);
    return reference;
  }

  private add(entry: Entry): Reference {
    return this.entries.push(entry) - 1;
  }

  private details(sort: Sort): (string | number)[] {
    if (sort.kind === "BitVec") return [sort.width];
    if (sort.kind === "FloatingPoint") return [sort.exponent, sort.significand];
    if (sort.kind === "Datatype") return [this.datatype(sort.datatype)];
    return "name" in sort ? [sort.name] : [];
  }

  private datatype(datatype: Datatype): Reference {
    const known = this.others.get(datatype);
    if (known !== undefined) return known;
    const { key, name, parameters, constructors } = datatype;
    datatypes.add(key, datatype);
    const reference = this.add(["datatype", key, name, parameters.map((parameter) => this.sort(parameter))]);
    this.others.set(datatype, reference);
    const fieldsOf = ({ fields }: sorts.Constructor) =>
      fields.map((f): [string, Reference] => [f.name, this.sort(f.sort)]);
    this.add([
      "constructors",
      reference,
      constructors.map((c): [string, [string, Reference][]] => [c.name, fieldsOf(c)]),
    ]);
    return reference;
  }

  private walk(root: Term): Reference {
    const partsOf = (term: Term): readonly Term[] => {
      if (term.kind === "binder") return [term.body, ...term.variables];
      return term.kind === "defined" && !term.recursive ? [term.definition] : children(term);
    };
    return fold(root, (term, parts) => this.add(this.entry(term, parts)), this.terms, partsOf);
  }

  private entry(term: Term, parts: Reference[]): Entry {
    switch (term.kind) {
      case "literal": {
        const { value } = term;
        return [
          "literal",
          this.sort(term.sort),
          value instanceof Rational ? [value.numerator, value.denominator] : value,
        ];
      }
      case "variable":
        return ["variable", this.sort(term.sort), term.name, term.key];
      case "defined":
        if (!term.recursive) return ["macro", parts[0], term.name, term.key];
        this.pending.push(term);
        return ["recursive", this.sort(term.sort), term.name, term.key];
      case "apply": {
        const { name, member } = term.operator;
        return [
          "apply",
          this.sort(term.sort),
          name,
          parts,
          term.indices,
          member && [member.role, this.sort(member.owner)],
        ];
      }
      case "call":
        return ["call", parts];
      case "binder":
        return ["binder", term.binder, parts.slice(1), parts[0]];
    }
  }
}

/** `data` is built from primitives, arrays, plain objects, Maps, Sets, typed arrays, Rationals, sorts and terms. */
export function encode<T>(data: T): Encoded<T> {
  const encoder = new Encoder();
  const replace = (part: object): unknown => {
    if (part instanceof Rational) return { $fraction: [part.numerator, part.denominator] };
    if (isTerm(part)) return { $entry: encoder.term(part) };
    return isSort(part) ? { $entry: encoder.sort(part) } : undefined;
  };
  return { data: copy(data, replace), entries: encoder.entries };
}

const PLAIN_SORTS = [sorts.Bool, sorts.Int, sorts.Real, sorts.Str, sorts.RegLan, sorts.RoundingMode];

function reviveSort(kind: Sort["kind"], parts: Sort[], [first, second]: (string | number)[], made: unknown[]): Sort {
  switch (kind) {
    case "BitVec":
      return sorts.bitVec(first as number);
    case "FloatingPoint":
      return sorts.floatingPoint(first as number, second as number);
    case "Array":
      return sorts.arraySort(parts[0], parts[1]);
    case "Seq":
      return sorts.seqSort(parts[0]);
    case "Function":
      return sorts.functionSort(parts.slice(0, -1), parts[parts.length - 1]);
    case "Datatype":
      return sorts.datatypeSort(made[first as number] as Datatype, parts);
    case "Uninterpreted":
      return sorts.uninterpretedSort(first as string, parts);
    case "Parameter":
      return sorts.sortParameter(first as string);
    default:
      return PLAIN_SORTS.find((sort) => sort.kind === kind) as Sort;
  }
}

function revive(entry: Entry, made: unknown[]): unknown {
  const sort = (reference: Reference): Sort => made[reference] as Sort;
  const term = (reference: Reference): Term => made[reference] as Term;
  switch (entry[0]) {
    case "sort": {
      const [, kind, parts, ...details] = entry;
      return reviveSort(kind, parts.map(sort), details, made);
    }
    case "datatype": {
      const [, key, name, parameters] = entry;
      return (
        datatypes.find(key) ?? datatypes.add(key, { key, name, parameters: parameters.map(sort), constructors: [] })
      );
    }
    case "constructors": {
      const { constructors } = made[entry[1]] as Datatype;
      for (const [name, fields] of entry[2].slice(constructors.length)) {
        constructors.push({ name, fields: fields.map(([field, of]) => ({ name: field, sort: sort(of) })) });
      }
      return constructors;
    }
    case "literal":
      return terms.literal(Array.isArray(entry[2]) ? Rational.of(...entry[2]) : entry[2], sort(entry[1]));
    case "variable":
      return entry[3] ? terms.fresh(entry[2], sort(entry[1]), entry[3]) : terms.variable(entry[2], sort(entry[1]));
    case "macro":
      return terms.defined(entry[2], term(entry[1]), entry[3]);
    case "recursive":
      return terms.recursive(entry[2], sort(entry[1]), entry[3]);
    case "definition":
      return ((made[entry[1]] as Defined).definition = term(entry[2]));
    case "apply": {
      const [, result, name, args, indices, member] = entry;
      const head = member ? memberOperator({ role: member[0], owner: sort(member[1]) }, name) : operator(name);
      return terms.apply(head, args.map(term), indices, sort(result));
    }
    case "call":
      return terms.call(term(entry[1][0]), entry[1].slice(1).map(term));
    case "binder":
      return terms.bind(entry[1], entry[2].map(term) as Variable[], term(entry[3]));
  }
}

export function decode<T>({ entries, data }: Encoded<T>): T {
  const made: unknown[] = [];
  for (const entry of entries) made.push(revive(entry, made));
  const replace = (part: object): unknown => {
    if ("$fraction" in part) return Rational.of(...(part.$fraction as [bigint, bigint]));
    return "$entry" in part ? made[part.$entry as Reference] : undefined;
  };
  return copy(data, replace) as T;
}
