import { Diagnostic, positionOf, type Span } from "../support/diagnostic.js";
import { checkLimit } from "../syntax/limits.js";
import type { SynthFun } from "../terms/grammar.js";
import { datatypeSort, signatureOf, type Datatype, type Sort } from "../terms/sort.js";
import type { Defined, Substitution, Term, Variable } from "../terms/term.js";
import type { Implementation, WeightSymbol } from "./commands/actions.js";
import { PersistentMap } from "./persistent-map.js";

/** A declared name. `span` is where it was declared, if that was in a text. */
export type Entry = SymbolEntry | SortEntry | WeightEntry;

interface Named {
  readonly name: string;
  readonly span?: Span;
}

interface Overloadable {
  /** The functions of this name and other sorts that came before. */
  readonly namesakes?: readonly FunctionEntry[];
  /** The latest constructor or selector of this name. */
  readonly overloads?: MemberEntry;
  /** Set if its signature has sort parameters, for which uninterpreted sorts stand in the sort of `symbol`. */
  readonly polymorphic?: { readonly parameters: readonly Sort[]; instance(sorts: readonly Sort[]): Term };
}

/** What `declare-fun` and `define-fun` make. Such functions may share a name. */
export type FunctionEntry = SymbolEntry & { readonly kind: "declared" | "defined" };

export type SymbolEntry =
  /** "declared" is from `declare-const` or `declare-fun`, and "variable" from `declare-var`. */
  | (Named & Overloadable & { readonly kind: "declared" | "variable"; readonly symbol: Variable })
  | (Named & { readonly kind: "oracle"; readonly symbol: Variable; readonly implementation: Implementation })
  | (Named & { readonly kind: "synth-fun"; readonly symbol: Variable; readonly fun: SynthFun })
  /** "named" is from `:named`. */
  | (Named & Overloadable & { readonly kind: "defined" | "named"; readonly symbol: Defined })
  | MemberEntry;

/** Datatypes may share the names of their members: `overloads` is the member of this name that came before. */
export interface MemberEntry extends Named {
  readonly kind: "constructor" | "selector";
  readonly datatype: Datatype;
  readonly overloads?: MemberEntry;
  /** The member's own name, if this entry is for the one that solvers know it by. */
  readonly original?: string;
}

/** Applied to sorts, the name means `sort` with them in place of `parameters`. */
export interface SortEntry extends Named {
  readonly kind: "sort";
  readonly parameters: readonly Sort[];
  readonly sort: Sort;
  /** Its arguments may be left out, as inside Z3's older form of `declare-datatypes`. */
  readonly implicit?: boolean;
  /** From `declare-sort-parameter`. It is a sort only inside a function's declaration, which binds it. */
  readonly isUnbound?: boolean;
}

export interface WeightEntry extends Named {
  readonly kind: "weight";
  readonly fallback: bigint;
}

/** Each name is stamped with the number of `reset-assertions` before it. */
type Stamped<E> = PersistentMap<{ readonly entry: E; readonly epoch: number }>;

/** What `pop` restores. */
interface Names {
  readonly symbols: Stamped<SymbolEntry>;
  readonly sorts: Stamped<SortEntry>;
  readonly weights: Stamped<WeightEntry>;
  readonly weightSymbols: PersistentMap<WeightSymbol>;
  readonly solutions: Substitution;
}

interface Level {
  readonly names: Names;
  readonly below?: Level;
  readonly depth: number;
}

interface State {
  readonly names: Names;
  readonly pushed?: Level;
  readonly epoch: number;
  readonly globalDeclarations: boolean;
}

const TABLES = { sort: "sorts", weight: "weights" } as const;

/** The names in force at one point of a script. A scope never changes, so keeping one is a snapshot and costs nothing. */
export class Scope {
  private constructor(private readonly state: State) {}

  static empty(): Scope {
    const names: Names = {
      symbols: PersistentMap.empty(),
      sorts: PersistentMap.empty(),
      weights: PersistentMap.empty(),
      weightSymbols: PersistentMap.empty(),
      solutions: new Map(),
    };
    return new Scope({ names, epoch: 0, globalDeclarations: false });
  }

  /** The number of levels pushed. */
  get depth(): number {
    return this.state.pushed?.depth ?? 0;
  }

  get globalDeclarations(): boolean {
    return this.state.globalDeclarations;
  }

  get solutions(): Substitution {
    return this.state.names.solutions;
  }

  symbol(name: string): SymbolEntry | undefined {
    return this.state.names.symbols.get(name)?.entry;
  }

  sort(name: string): SortEntry | undefined {
    return this.state.names.sorts.get(name)?.entry;
  }

  weight(name: string): WeightEntry | undefined {
    return this.state.names.weights.get(name)?.entry;
  }

  /** Sorts, then symbols, then weights, each in the order of declaration. */
  entries(): Entry[] {
    const { sorts, symbols, weights } = this.state.names;
    return [...sorts.values(), ...symbols.values(), ...weights.values()].map(({ entry }) => entry);
  }

  synthFuns(): SynthFun[] {
    return this.entries().flatMap((entry) => (entry.kind === "synth-fun" ? [entry.fun] : []));
  }

  weightSymbols(): WeightSymbol[] {
    return this.state.names.weightSymbols.values();
  }

  /** The entry that a new one of this kind and name would clash with. */
  rival(kind: Entry["kind"], name: string): Entry | undefined {
    const known = this.state.names[tableOf(kind)].get(name);
    return known?.epoch === this.state.epoch ? known.entry : undefined;
  }

  /** Adds a name, which must be new. */
  declare(entry: Entry): Scope {
    const rival = this.rival(entry.kind, entry.name);
    if (!rival) return this.define(entry);
    if (!(isMember(entry) || isFunction(entry)) || !(isMember(rival) || isFunction(rival)))
      throw redeclared(entry, rival);
    const namesakes = functionsOf(rival);
    const clash = [...namesakes, ...namesakeMembers(rival)].find((other) => !areTellable(entry, other));
    if (clash) throw redeclared(entry, clash);
    const overloads = namesakeMembers(rival).at(0);
    if (isFunction(entry)) return this.define({ ...entry, namesakes, overloads });
    const member = { ...entry, overloads };
    return this.define(isFunction(rival) ? { ...rival, overloads: member } : member);
  }

  /** Adds a name, in place of any other. */
  define(entry: Entry): Scope {
    const key = tableOf(entry.kind);
    const table: Stamped<Entry> = this.state.names[key];
    const solutions = entry.kind === "synth-fun" ? without(this.solutions, entry.symbol) : this.solutions;
    return this.withNames({ [key]: table.with(entry.name, { entry, epoch: this.state.epoch }), solutions });
  }

  /** Takes a symbol's name away. Terms that use it keep their meaning. */
  forget(name: string): Scope {
    return this.withNames({ symbols: this.state.names.symbols.without(name) });
  }

  withWeightSymbol(weight: WeightSymbol): Scope {
    const { weightSymbols } = this.state.names;
    const { name } = weight.symbol;
    return weightSymbols.get(name) ? this : this.withNames({ weightSymbols: weightSymbols.with(name, weight) });
  }

  /** From here on, assertions and queries mean these bodies by the functions. Constraints still mean the unknowns. */
  withSolutions(solutions: Substitution): Scope {
    return this.withNames({ solutions: new Map([...this.solutions, ...solutions]) });
  }

  withoutSolutions(): Scope {
    return this.solutions.size === 0 ? this : this.withNames({ solutions: new Map() });
  }

  withGlobalDeclarations(globalDeclarations: boolean): Scope {
    return new Scope({ ...this.state, globalDeclarations });
  }

  push(levels: number, span?: Span): Scope {
    checkLimit("pushes", this.depth + levels, span);
    let { pushed } = this.state;
    for (let i = 1; i <= levels; i++) pushed = { names: this.state.names, below: pushed, depth: this.depth + i };
    return new Scope({ ...this.state, pushed });
  }

  pop(levels: number, span?: Span): Scope {
    if (levels > this.depth) {
      const message = `Cannot pop ${levels} ${levels === 1 ? "level" : "levels"}, with ${this.depth} pushed.`;
      throw new Diagnostic("empty-stack", message, { span, hint: "Each (pop) undoes one earlier (push)." });
    }
    let { names, pushed } = this.state;
    for (let i = 0; i < levels && pushed; i++) [names, pushed] = [pushed.names, pushed.below];
    return new Scope({ ...this.state, pushed, names: this.globalDeclarations ? this.state.names : names });
  }

  /** SMT-LIB drops the first level's names and Z3 keeps them. To run both, they stay but may be declared again. */
  resetAssertions(): Scope {
    const { state } = this.pop(this.depth);
    return new Scope({ ...state, epoch: state.epoch + (state.globalDeclarations ? 0 : 1) });
  }

  private withNames(changes: Partial<Names>): Scope {
    return new Scope({ ...this.state, names: { ...this.state.names, ...changes } });
  }
}

export function isMember(entry: Entry): entry is MemberEntry {
  return entry.kind === "constructor" || entry.kind === "selector";
}

function isFunction(entry: Entry): entry is FunctionEntry {
  return entry.kind === "declared" || entry.kind === "defined";
}

/** The functions that share the entry's name, latest first. */
export function functionsOf(entry: Entry | undefined): FunctionEntry[] {
  return entry && isFunction(entry) ? [entry, ...(entry.namesakes ?? [])] : [];
}

/** The constructors and selectors that share the entry's name, latest first. */
export function namesakeMembers(entry: Entry | undefined): MemberEntry[] {
  if (!entry || !(isMember(entry) || isFunction(entry))) return [];
  return [...(isMember(entry) ? [entry] : []), ...namesakeMembers(entry.overloads)];
}

function parametersOf(entry: FunctionEntry | MemberEntry): readonly Sort[] {
  if (!isMember(entry)) return signatureOf(entry.symbol.sort).parameters;
  const { datatype, kind, name } = entry;
  if (kind === "selector") return [datatypeSort(datatype, datatype.parameters)];
  return datatype.constructors.find((it) => it.name === name)?.fields.map(({ sort }) => sort) ?? [];
}

/** Functions that only `as` tells apart must come from one text. In a later cell, such a declaration is a slip. */
function areTellable(a: FunctionEntry | MemberEntry, b: FunctionEntry | MemberEntry): boolean {
  if (isMember(a) && isMember(b)) return a.datatype !== b.datatype;
  const [mine, theirs] = [a, b].map(parametersOf);
  const takesOthers = mine.length !== theirs.length || mine.some((sort, i) => sort !== theirs[i]);
  if (isMember(a) || isMember(b)) return takesOthers;
  const isOneText = a.span?.source === b.span?.source;
  return a.symbol.sort !== b.symbol.sort && (isOneText || (takesOthers && mine.length > 0 && theirs.length > 0));
}

function tableOf(kind: Entry["kind"]): "symbols" | "sorts" | "weights" {
  return kind === "sort" || kind === "weight" ? TABLES[kind] : "symbols";
}

function without(solutions: Substitution, symbol: Variable): Substitution {
  return new Map<Variable, Term>([...solutions].filter(([solved]) => solved !== symbol));
}

function redeclared(entry: Entry, rival: Entry): Diagnostic {
  const { span } = rival;
  const elsewhere = span && span.source !== entry.span?.source ? ` of ${span.source.name}` : "";
  const where = span ? `, on line ${positionOf(span).line}${elsewhere}` : "";
  const hint = "Choose another name, or change the first declaration.";
  return new Diagnostic("redeclared", `${entry.name} is already declared${where}.`, { span: entry.span, hint });
}
