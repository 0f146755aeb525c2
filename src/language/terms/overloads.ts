// Which of the functions that share a name an application means, and which instance of a polymorphic one.
import { printSort } from "../../terms/printing/print.js";
import { signatureOf, sortArguments, type Sort } from "../../terms/sort.js";
import type { Term } from "../../terms/term.js";
import type { FunctionEntry } from "../scope.js";
import { fail } from "../shapes.js";
import type { Application } from "./application.js";
import { coerce, isOpen, OPEN, widest } from "./coercion.js";

export function takes(fun: Term, args: readonly Term[]): boolean {
  const { parameters } = signatureOf(fun.sort);
  return parameters.length === args.length && args.every((arg, i) => coerce(arg, parameters[i]));
}

/** One that takes the arguments as they are goes before one that converts them. */
export function resolveFunction(entries: readonly FunctionEntry[], application: Application): Term {
  const { args, annotation, name, whole } = application;
  if (entries.length === 1) return instanceFor(entries[0], application) ?? unsettled(application);
  const candidates = entries.flatMap((entry) => instanceFor(entry, application) ?? []);
  const taking = candidates.filter(
    (it) => takes(it, args) && (!annotation || annotation === signatureOf(it.sort).result),
  );
  const exactly = taking.filter(({ sort }) => args.every((arg, i) => arg.sort === signatureOf(sort).parameters[i]));
  const asValues = args.length === 0 ? candidates.filter(({ sort }) => sort === annotation) : [];
  const tiers = [exactly, taking, asValues];
  const fitting = tiers.find((tier) => tier.length > 0) ?? [];
  if (fitting.length === 1) return fitting[0];
  const sorts = (fitting.length > 0 ? fitting : entries.map(({ symbol }) => symbol)).map(({ sort }) => printSort(sort));
  const declared = `${name} is declared as ${sorts.toReversed().join(" and as ")}`;
  if (fitting.length > 0 || args.length === 0) {
    fail(whole, "ambiguous", `${declared}.`, `Say which, with (as ${name} SORT), or rename one of them.`);
  }
  const given = args.map(({ sort }) => printSort(sort)).join(" ");
  fail(whole, "sort-mismatch", `No ${name} takes (${given}).`, `${declared}.`);
}

/** Undefined if the application leaves a sort parameter open. Arguments that do not fit are refused later. */
function instanceFor({ symbol, polymorphic }: FunctionEntry, { args, annotation }: Application): Term | undefined {
  if (!polymorphic) return symbol;
  const bindings = new Map(polymorphic.parameters.map((parameter) => [parameter, OPEN]));
  const match = (pattern: Sort, sort: Sort | undefined): void => {
    const bound = bindings.get(pattern);
    if (bound && sort) bindings.set(pattern, widest(bound, sort));
    else if (pattern.kind === sort?.kind) sortArguments(pattern).forEach((it, i) => match(it, sortArguments(sort)[i]));
  };
  const { parameters, result } = signatureOf(symbol.sort);
  match(args.length === 0 ? symbol.sort : result, annotation);
  parameters.forEach((pattern, i) => match(pattern, args.at(i)?.sort));
  const sorts = [...bindings.values()];
  return sorts.some(isOpen) ? undefined : polymorphic.instance(sorts);
}

function unsettled({ whole, name }: Application): never {
  const hint = `Give it arguments of the sorts that it is declared with, or its result's sort: (as ${name} SORT).`;
  fail(whole, "ambiguous", `The sort parameters of ${name} are not clear here.`, hint);
}
