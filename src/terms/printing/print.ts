// Terms, definitions and declarations as SMT-LIB text.
import { signatureOf, sortArguments, type Constructor, type Datatype, type Sort } from "../sort.js";
import type { Apply, Defined, Term } from "../term.js";
import { run, type Deep } from "../trampoline.js";
import { fold, freeVariables, subterms } from "../traverse.js";
import type { Naming } from "./names.js";
import { memberName, printSort, printSymbol, sortName, spellSort } from "./spelling.js";
import { Printer, type PrintOptions } from "./writer.js";

export { uniqueNames, type Naming } from "./names.js";
export type { PrintOptions } from "./writer.js";
export { printSort, printString, printSymbol } from "./spelling.js";

export function printTerm(term: Term, options: PrintOptions = {}): string {
  return new Printer(term, options).term(term);
}

/** A `define-fun`, whose parameters are those of the lambda, if the definition is one. */
export function printDefinition(name: string, definition: Term, options: PrintOptions = {}): string {
  const { signature, body } = new Printer(definition, options).definition(definition);
  return `(define-fun ${printSymbol(name)} ${signature} ${body})`;
}

function printConstructor({ name, fields }: Constructor, datatype: Datatype, portable?: boolean): string {
  const symbol = (member: string): string => printSymbol(memberName(member, datatype, portable));
  const selectors = fields.map((field) => ` (${symbol(field.name)} ${spellSort(field.sort, portable)})`);
  return `(${symbol(name)}${selectors.join("")})`;
}

/** One `declare-datatypes` for datatypes that may refer to each other. */
export function printDatatypes(group: readonly Datatype[], portable?: boolean): string {
  const heads = group.map(({ name, parameters }) => `(${printSymbol(sortName(name, portable))} ${parameters.length})`);
  const bodies = group.map((datatype) => {
    const { parameters, constructors } = datatype;
    const body = `(${constructors.map((c) => printConstructor(c, datatype, portable)).join(" ")})`;
    return parameters.length === 0 ? body : `(par (${parameters.map(printSort).join(" ")}) ${body})`;
  });
  return `(declare-datatypes (${heads.join(" ")}) (${bodies.join(" ")}))`;
}

/** A symbol, an element of an uninterpreted sort, a datatype, or the name of an uninterpreted sort. */
export type Declarable = Term | Datatype | string;

/**
 * The commands that must precede these terms, in order: sorts, constants and functions, then definitions.
 * It skips what is in `declared`, and adds the rest to it. Print the terms with the same `nameOf`.
 */
export function printDeclarations(
  terms: readonly Term[],
  declared: Set<Declarable> = new Set(),
  options: PrintOptions = {},
): string[] {
  const isNew = (item: Declarable): boolean => !declared.has(item) && Boolean(declared.add(item));
  const nameOf: Naming = options.nameOf ?? ((symbol) => symbol.name);
  const { portable } = options;
  const { sorts, variables, elements, definitions } = needsOf(terms, declared);
  return [
    ...declareSorts(sorts, isNew, portable),
    ...variables.filter(isNew).map((v) => declareFunction(nameOf(v), v.sort, portable)),
    ...elements.flatMap((element) => (isNew(element) ? declareElement(element, declared, portable) : [])),
    ...groups(definitions.filter(isNew), definitionsUsedBy).map((group) => define(group, { ...options, nameOf })),
  ];
}

function needsOf(terms: readonly Term[], declared: ReadonlySet<Declarable>) {
  const sorts = new Set<Sort>();
  const elements: Apply[] = [];
  const definitions: Defined[] = [];
  const roots = [...terms];
  const seen = new Map<Term, null>();
  const note = (term: Term): null => {
    sorts.add(term.sort);
    if (term.kind === "binder") for (const v of term.variables) sorts.add(v.sort);
    if (term.kind === "apply" && term.operator.member?.role === "element") elements.push(term);
    if (term.kind === "defined" && !declared.has(term)) {
      definitions.push(term);
      roots.push(term.definition);
    }
    return null;
  };
  for (const root of roots) fold(root, note, seen);
  return { sorts, variables: [...freeVariables(terms)], elements, definitions };
}

function declareSorts(roots: Iterable<Sort>, isNew: (item: Declarable) => boolean, portable?: boolean): string[] {
  const commands: string[] = [];
  const datatypes: Datatype[] = [];
  const visit = (sort: Sort): void => {
    sortArguments(sort).forEach(visit);
    if (sort.kind === "Uninterpreted" && isNew(sort.name)) {
      commands.push(`(declare-sort ${printSymbol(sortName(sort.name, portable))} ${sort.args.length})`);
    } else if (sort.kind === "Datatype" && isNew(sort.datatype)) {
      datatypes.push(sort.datatype);
      fieldSorts(sort.datatype).forEach(visit);
    }
  };
  for (const sort of roots) visit(sort);
  return [
    ...commands,
    ...groups(datatypes, (datatype) => fieldSorts(datatype).flatMap(datatypesIn)).map((group) =>
      printDatatypes(group, portable),
    ),
  ];
}

function fieldSorts(datatype: Datatype): Sort[] {
  return datatype.constructors.flatMap(({ fields }) => fields.map((field) => field.sort));
}

function datatypesIn(sort: Sort): Datatype[] {
  return [...(sort.kind === "Datatype" ? [sort.datatype] : []), ...sortArguments(sort).flatMap(datatypesIn)];
}

function declareFunction(name: string, sort: Sort, portable?: boolean): string {
  const spell = (part: Sort): string => spellSort(part, portable);
  const { parameters, result } = signatureOf(sort);
  return `(declare-fun ${printSymbol(name)} (${parameters.map(spell).join(" ")}) ${spell(result)})`;
}

/** To a solver an element is a constant, unlike the other elements of its sort. */
function declareElement(element: Apply, declared: ReadonlySet<Declarable>, portable?: boolean): string[] {
  const peers = [...declared].filter(
    (item): item is Apply => typeof item === "object" && "operator" in item && item.sort === element.sort,
  );
  const distinct = `(assert (distinct ${peers.map((peer) => printTerm(peer)).join(" ")}))`;
  return [declareFunction(element.operator.name, element.sort, portable), ...(peers.length > 1 ? [distinct] : [])];
}

function definitionsUsedBy({ definition }: Defined): Defined[] {
  return subterms(definition).filter((term) => term.kind === "defined");
}

function define(group: readonly Defined[], options: PrintOptions & { readonly nameOf: Naming }): string {
  if (!group[0].recursive && group.length === 1)
    return printDefinition(options.nameOf(group[0]), group[0].definition, options);
  const parts = group.map(({ definition }) => new Printer(definition, options).definition(definition));
  const heads = group.map((symbol, i) => `(${printSymbol(options.nameOf(symbol))} ${parts[i].signature})`);
  return `(define-funs-rec (${heads.join(" ")}) (${parts.map((part) => part.body).join(" ")}))`;
}

/** The items in groups that depend on each other, each after those it needs: Tarjan's strongly connected components. */
function groups<T>(items: readonly T[], needs: (item: T) => readonly T[]): T[][] {
  const unplaced = new Set(items);
  const depths = new Map<T, number>();
  const stack: T[] = [];
  const found: T[][] = [];
  function* visit(item: T): Deep<number> {
    const depth = stack.push(item) - 1;
    depths.set(item, depth);
    let lowest = depth;
    for (const next of needs(item)) {
      if (unplaced.has(next)) lowest = Math.min(lowest, depths.get(next) ?? (yield visit(next)));
    }
    if (lowest < depth) return lowest;
    found.push(stack.splice(depth));
    for (const member of found[found.length - 1]) unplaced.delete(member);
    return Infinity;
  }
  for (const item of unplaced) run(visit(item));
  return found;
}
