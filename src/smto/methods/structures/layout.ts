// A problem as the methods of this folder see it.
import { and } from "../../../terms/build.js";
import type { Sort } from "../../../terms/sort.js";
import type { Scalar, Term } from "../../../terms/term.js";
import { subterms } from "../../../terms/traverse.js";
import { unknownsIn, usesOracles } from "../../analysis/applications.js";
import type { Search } from "../../search/search.js";
import { isSearchable, spaceOf, type Space } from "../../search/space.js";
import { instancesOf, type Instances } from "./instances.js";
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
  const instances = instancesOf(search.literals);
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

function literalsIn(terms: readonly Term[]): Scalar[] {
  return subterms(terms).flatMap((term) =>
    term.kind === "literal" && term.sort.kind !== "RoundingMode" ? term.value : [],
  );
}
