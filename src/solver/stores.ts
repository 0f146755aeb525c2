// Z3 reasons as if stores could never cover an index sort whose size it does not know, such as a declared sort, which a
// model may give one element. So it refutes `(= (store (const 0) u 1) (const 1))`. With each store defined by an axiom
// instead, it has no such rule to use.
import { app, eq, ite } from "../terms/build.js";
import { functionSort, type Sort } from "../terms/sort.js";
import { bind, call, fresh, isApply, type Term } from "../terms/term.js";
import { freeVariables, rewrite, subterms, withDefinitions } from "../terms/traverse.js";
import { leastDomainSize } from "../terms/values/cardinality.js";
import { auxiliary } from "./auxiliary.js";
import type { Query } from "./solver.js";

/** The operators that say what an array holds at every index. */
const TOTAL = ["const", "as-array", "union", "intersection", "setminus", "complement", "subset"];
const MOST_STORES = 2 ** 16;

/** An array's index sort, if it may be small without Z3 knowing. */
function smallIndex(sort: Sort): Sort | undefined {
  if (sort.kind !== "Array" || sort.index.kind === "Bool" || sort.index.kind === "BitVec") return undefined;
  return leastDomainSize(sort.index) <= MOST_STORES ? sort.index : undefined;
}

/** Whether Z3 may miss a model of these terms. */
export function storesMayCover(roots: readonly Term[]): boolean {
  const stored = new Set<Sort | undefined>();
  const total = new Set<Sort | undefined>();
  for (const term of withDefinitions(roots)) {
    if (term.kind !== "apply") continue;
    const { name } = term.operator;
    if (name === "store") stored.add(smallIndex(term.sort));
    else if (TOTAL.includes(name)) total.add(smallIndex(name === "subset" ? term.args[0].sort : term.sort));
  }
  return [...stored].some((index) => index !== undefined && total.has(index));
}

export function formulasOf({ assertions, assuming = [] }: Query): Term[] {
  return [...assertions, ...assuming];
}

/** A query with the same models, and no such store outside recursive definitions. Assumptions keep their order. */
export function withoutStores(query: Query): Query {
  const bound = new Set(subterms(formulasOf(query)).flatMap((term) => (term.kind === "binder" ? term.variables : [])));
  const axioms: Term[] = [];
  const define = (term: Term): Term => {
    if (!isApply(term, "store") || !smallIndex(term.sort)) return term;
    const [array, index, element] = term.args;
    const parameters = [...freeVariables(term)].filter((symbol) => bound.has(symbol));
    const sorts = parameters.map(({ sort }) => sort);
    const result = call(auxiliary(functionSort(sorts, term.sort)), parameters);
    const i = fresh("i", index.sort);
    const holds = eq(app("select", result, i), ite(eq(i, index), element, app("select", array, i)));
    axioms.push(bind("forall", [...parameters, i], holds));
    return result;
  };
  const done = new Map<Term, Term>();
  const assertions = query.assertions.map((term) => rewrite(term, define, done));
  const assuming = query.assuming?.map((term) => rewrite(term, define, done));
  return { ...query, assertions: [...assertions, ...axioms], assuming };
}
