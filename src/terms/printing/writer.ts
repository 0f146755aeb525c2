import { signatureOf } from "../sort.js";
import { bind, call, fresh, isApply, lambda, type Apply, type Binder, type Term, type Variable } from "../term.js";
import { INDETERMINATE } from "../theories/unmodelled.js";
import { children, fold, substitute, subterms } from "../traverse.js";
import { Names, type Naming } from "./names.js";
import { asMap, portableForm, type Mapping } from "./portable.js";
import { memberName, printLiteral, printSymbol, spellSort } from "./spelling.js";

export interface PrintOptions {
  /** Names each repeated subterm with `let`, so that the text is linear in the number of distinct subterms. */
  readonly share?: boolean;
  /** Without it, free symbols have their own names, with a suffix where two in one term would be confused. */
  readonly nameOf?: Naming;
  /** For a solver: spells out the standard forms that some do not read, and keeps clear of their sorts' names. */
  readonly portable?: boolean;
}

/** What is left to do: write text, write a term, or take a step that yields more of these. */
type Task = string | Term | (() => readonly Task[]);

const NONE: readonly never[] = [];

/** What stands before an application's arguments, or alone if it has none. */
export function printHead({ operator, indices, sort }: Apply, portable?: boolean): string {
  if (operator === INDETERMINATE) return "x";
  const owner = operator.member?.owner;
  const own = owner?.kind === "Datatype" ? memberName(operator.name, owner.datatype, portable) : operator.name;
  const name = owner ? printSymbol(own) : own;
  if (operator.member?.role === "tester") return `(_ is ${name})`;
  // Z3 knows an instance of a datatype only once it is named.
  const isQualified = operator.annotated || (portable && operator.member?.role === "constructor");
  if (isQualified) return `(as ${name} ${spellSort(sort, portable)})`;
  return indices.length > 0 ? `(_ ${name} ${indices.map(BigInt).join(" ")})` : name;
}

export function printVariables(variables: readonly Variable[], names: readonly string[], portable?: boolean): string {
  return `(${variables.map((v, i) => `(${printSymbol(names[i])} ${spellSort(v.sort, portable)})`).join(" ")})`;
}

/** Writes one term, choosing names for its bound variables that capture nothing. */
export class Printer {
  private readonly names = new Names();
  /** The text of each symbol in scope, and of each subterm that a `let` in scope names. */
  private readonly scope = new Map<Term, string>();
  private readonly bound = new Set<Term>();
  private readonly loose = new Map<Term, readonly Variable[]>();

  constructor(
    root: Term,
    private readonly options: PrintOptions,
  ) {
    const all = subterms(root);
    const builtIn = new Set<string>();
    for (const term of all) {
      if (term.kind === "binder") for (const v of term.variables) this.bound.add(v);
      else if (term.kind === "apply") builtIn.add(term.operator.name);
      else if (term.kind === "literal" && /Bool|RoundingMode/.test(term.sort.kind)) builtIn.add(`${term.value}`);
    }
    for (const name of builtIn) this.names.reserve(name);
    const free = new Set<Term>(this.looseIn(root));
    const symbols = all.filter((term) => term.kind === "variable" || term.kind === "defined");
    // A declared symbol has the first claim to its name.
    const isFresh = (symbol: Term): number => Number(symbol.kind === "variable" && symbol.key !== undefined);
    for (const symbol of symbols.sort((a, b) => isFresh(a) - isFresh(b))) {
      if (this.bound.has(symbol) && !free.has(symbol)) continue;
      const name = options.nameOf?.(symbol) ?? this.names.take(symbol.name);
      this.names.reserve(name);
      this.scope.set(symbol, printSymbol(name));
    }
  }

  term(term: Term): string {
    return this.write(this.body(term));
  }

  /** "((x Int)) Int (+ x 1)": what follows the name in a definition, in its two halves. */
  definition(term: Term): { readonly signature: string; readonly body: string } {
    const { parameters, result } = signatureOf(term.sort);
    const abstraction = parameters.length > 0 ? this.apart(asLambda(term)) : undefined;
    const variables = abstraction?.variables ?? NONE;
    const { portable } = this.options;
    const signature = `${printVariables(variables, this.enter(variables), portable)} ${spellSort(result, portable)}`;
    return { signature, body: this.term(abstraction?.body ?? term) };
  }

  private write(tasks: readonly Task[]): string {
    const pieces: string[] = [];
    const stack = tasks.toReversed();
    for (let task = stack.pop(); task !== undefined; task = stack.pop()) {
      const next = typeof task === "string" ? task : typeof task === "function" ? task() : this.unfold(task);
      if (typeof next === "string") pieces.push(next);
      else for (let i = next.length - 1; i >= 0; i--) stack.push(next[i]);
    }
    return pieces.join("");
  }

  private unfold(term: Term): string | readonly Task[] {
    const name = this.scope.get(term);
    if (name !== undefined) return name;
    if (term.kind === "literal") return printLiteral(term);
    const plainer = this.options.portable && portableForm(term);
    if (plainer) return [plainer];
    if (term.kind === "binder") return this.binder(this.apart(term));
    const mapped = this.options.portable && asMap(term);
    if (mapped) return this.map(mapped);
    if (isApply(term, "as-array"))
      return term.args[0].kind === "binder" ? term.args : ["(_ as-array ", term.args[0], ")"];
    const { args } = term as Apply;
    if (isApply(term, "transitive-closure"))
      return ["((_ transitive-closure ", args[0], ") ", args[1], " ", args[2], ")"];
    const head = term.kind === "call" ? term.callee : printHead(term as Apply, this.options.portable);
    if (args.length === 0) return [head];
    const tasks: Task[] = ["(", head];
    for (const arg of args) tasks.push(" ", arg);
    tasks.push(")");
    return tasks;
  }

  private map({ element, arrays }: Mapping): Task[] {
    const spell = ({ sort }: Term): string => spellSort(sort, true);
    const fun =
      element.kind === "call"
        ? element.callee
        : `(${element.operator.name} (${element.args.map(spell).join(" ")}) ${spell(element)})`;
    return ["((_ map ", fun, ")", ...arrays.flatMap((array) => [" ", array]), ")"];
  }

  /** The same binder, over variables that are not in scope already. */
  private apart(term: Binder): Binder {
    if (!term.variables.some((v) => this.scope.has(v))) return term;
    const renamed = term.variables.map((v) => fresh(v.name, v.sort));
    const body = substitute(term.body, new Map(term.variables.map((v, i) => [v, renamed[i]])));
    const result = bind(term.binder, renamed, body) as Binder;
    for (const part of subterms(result)) if (part.kind === "binder") for (const v of part.variables) this.bound.add(v);
    return result;
  }

  private enter(variables: readonly Variable[]): string[] {
    return variables.map((v) => {
      const name = this.names.take(v.name);
      this.scope.set(v, printSymbol(name));
      return name;
    });
  }

  private binder({ binder, variables, body }: Binder): Task[] {
    const names = this.enter(variables);
    const leave = (): readonly Task[] => {
      for (const v of variables) this.scope.delete(v);
      for (const name of names) this.names.release(name);
      return NONE;
    };
    return [`(${binder} ${printVariables(variables, names, this.options.portable)} `, ...this.body(body), ")", leave];
  }

  /** A term under a `let` for each repeated subterm whose variables are all in scope. */
  private body(term: Term): Task[] {
    const shared = this.options.share ? this.repeatedIn(term) : NONE;
    const define = (part: Term): Task[] => {
      const name = this.names.take("_t");
      return [`(let ((${name} `, part, ")) ", () => (this.scope.set(part, name), NONE)];
    };
    const leave = (): readonly Task[] => {
      for (const part of shared) this.scope.delete(part);
      return NONE;
    };
    return [() => shared.flatMap(define), term, ")".repeat(shared.length), leave];
  }

  private repeatedIn(root: Term): Term[] {
    const uses = new Map<Term, number>();
    // The polynomial of a root-obj is no term to Z3, so no name can stand in it.
    const unnamedParts = (term: Term) => (this.scope.has(term) || isApply(term, "root-obj") ? NONE : children(term));
    const count = (term: Term): number => {
      for (const part of unnamedParts(term)) uses.set(part, (uses.get(part) as number) + 1);
      return 0;
    };
    fold(root, count, uses, unnamedParts);
    const isWorthNaming = (term: Term): boolean =>
      (uses.get(term) as number) > 1 && term.sort.kind !== "Function" && unnamedParts(term).length > 0;
    return [...uses.keys()].filter((term) => isWorthNaming(term) && this.looseIn(term).every((v) => this.scope.has(v)));
  }

  /** The term's free variables, of those that some binder binds. */
  private looseIn(root: Term): readonly Variable[] {
    if (this.bound.size === 0) return NONE;
    const combine = (term: Term, parts: (readonly Variable[])[]): readonly Variable[] => {
      if (term.kind === "variable") return this.bound.has(term) ? [term] : NONE;
      if (term.kind === "binder") return parts[0].filter((v) => !term.variables.includes(v));
      return parts.length === 1 ? parts[0] : [...new Set(parts.flat())];
    };
    return fold(root, combine, this.loose);
  }
}

function asLambda(term: Term): Binder {
  if (term.kind === "binder") return term;
  const parameters = signatureOf(term.sort).parameters.map((sort) => fresh("x", sort));
  return lambda(parameters, call(term, parameters)) as Binder;
}
