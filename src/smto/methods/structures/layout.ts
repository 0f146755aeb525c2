// A problem as the methods of this folder see it.
import { and, app, int, not } from "../../../terms/build.js";
import type { Sort } from "../../../terms/sort.js";
import { reduce } from "../../../terms/evaluation/evaluate.js";
import { FALSE, isApply, type Scalar, type Term } from "../../../terms/term.js";
import { subterms } from "../../../terms/traverse.js";
import { unknownsIn, usesOracles } from "../../analysis/applications.js";
import { signed } from "../../analysis/junctions.js";
import type { Search } from "../../search/search.js";
import { isSearchable, spaceOf, type Space } from "../../search/space.js";
import { instancesOf, type Instances } from "./instances.js";
import { replaceIn } from "./measures.js";
import { outlinesOf, type Outline } from "./outline.js";
import { isCompound } from "./parts.js";

export interface Layout {
  /** Its requirements have instances in place of quantifiers. */
  readonly space: Space;
  readonly instances: Instances;
  /** The requirements that use no oracle, and the others. */
  readonly cheap: readonly Term[];
  readonly oracular: readonly Term[];
  /** One for each of the space's variables. */
  readonly outlines: readonly Outline[];
  /** Those of the formula, and then those of the oracles' sources. */
  readonly literals: readonly Scalar[];
}

export function isStructure(sort: Sort): boolean {
  return sort.kind === "String" || isCompound(sort);
}

const layouts = new WeakMap<Search, Layout | undefined>();

/** Undefined if no variable is a string or has parts, or if points cannot be evaluated. */
export function layoutOf(search: Search): Layout | undefined {
  if (!layouts.has(search)) layouts.set(search, analyse(search));
  return layouts.get(search);
}

function analyse(search: Search): Layout | undefined {
  const { oracles, objectives, incumbent, used } = search;
  if (!unknownsIn([...search.literals, ...objectives], oracles).some(({ sort }) => isStructure(sort))) return undefined;
  const instances = instancesOf(withContainment(search.literals));
  // The instances of one quantifier count as one requirement.
  if (!isSearchable([and(instances.literals), ...objectives], oracles)) return undefined;
  const space =
    (instances.literals === search.literals && search.space) ||
    spaceOf(instances.literals, oracles, { objective: incumbent?.objective });
  const cheap = space.requirements.filter((literal) => !usesOracles(literal, oracles));
  const oracular = space.requirements.filter((literal) => usesOracles(literal, oracles));
  const goal = space.objective ? [space.objective.term] : [];
  const outlines = outlinesOf(space.variables, cheap, [...space.requirements, ...goal]);
  const posed = search.literals.toSorted((a, b) => Number(usesOracles(b, oracles)) - Number(usesOracles(a, oracles)));
  const literals = [...literalsIn([...posed, ...goal]), ...used.flatMap((oracle) => oracle.literals)];
  return { space, instances, cheap, oracular, outlines, literals: [...new Set(literals)] };
}

/** The literals, and what their comparisons of a `str.indexof` from 0 imply in terms of `str.contains`. */
function withContainment(literals: readonly Term[]): readonly Term[] {
  const restated = literals.flatMap((literal) => {
    const { atom } = signed(literal);
    if (atom.kind !== "apply" || atom.args.length !== 2 || !/^([<>]?=|[<>]|distinct)$/.test(atom.operator.name))
      return literal;
    const index = atom.args.find((side) => isApply(side, "str.indexof"));
    if (!index || !isApply(index, "str.indexof") || (index.args[2] ?? int(0)) !== int(0)) return literal;
    const truthAt = (n: number): Term => reduce(replaceIn([literal], new Map([[index, int(n)]]))[0]);
    const contains = app("str.contains", index.args[0], index.args[1]);
    if (truthAt(-1) === FALSE) return [contains, literal];
    const bound = reduce(atom.args.find((side) => side !== index) ?? index);
    return (bound === int(0) || bound === int(-1)) && truthAt(0) === FALSE && truthAt(1) === FALSE
      ? [not(contains), literal]
      : literal;
  });
  return restated.length === literals.length ? literals : restated;
}

function literalsIn(terms: readonly Term[]): Scalar[] {
  return subterms(terms).flatMap((term) =>
    term.kind === "literal" && term.sort.kind !== "RoundingMode" ? term.value : [],
  );
}
