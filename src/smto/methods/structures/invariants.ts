// What valid structures tend to have in common: keys in order, and fields that cache a subtree's height or size. Few
// changes of shape leave those true, so a child is made to keep whichever of them its parent has.
import type { Random } from "../../../support/random.js";
import { Int } from "../../../terms/sort.js";
import { literal, type Term } from "../../../terms/term.js";
import { nodesOf, partsOf, replacedAll, scalarOf, type Path } from "./parts.js";

/** An integer, and the list or the node that it is a part of. */
interface Entry {
  readonly path: Path;
  readonly value: bigint;
  readonly holder: Term;
}

/** The values that the entries of one field should have. It changes none if they have the property already. */
type Invariant = (entries: readonly Entry[]) => bigint[];

/** From left to right, each at least `gap` beyond the last. With the key before the subtrees, that makes a heap. */
function ordered(direction: bigint, gap: bigint): Invariant {
  return (entries) => {
    const keys = entries.map(({ value }) => direction * value).sort((a, b) => Number(a - b));
    for (let i = 1; i < keys.length; i++) if (keys[i] < keys[i - 1] + gap) keys[i] = keys[i - 1] + gap;
    return keys.map((key) => direction * key);
  };
}

/** A measure that is 0 for a leaf, and otherwise one more than what `combine` makes of the subtrees' measures. */
function cached(combine: (...measures: number[]) => number, offset: number): Invariant {
  const measure = (tree: Term): number => {
    const subtrees = partsOf(tree).filter(({ sort }) => sort === tree.sort);
    return subtrees.length === 0 ? 0 : 1 + combine(...subtrees.map(measure));
  };
  return (entries) => entries.map(({ holder }) => BigInt(measure(holder) + offset));
}

const sum = (...measures: number[]): number => measures.reduce((a, b) => a + b);

const STRICT_ORDERS = [ordered(1n, 1n), ordered(-1n, 1n)];
const WEAK_ORDERS = [ordered(1n, 0n), ordered(-1n, 0n)];
/** Height, size and rank, counted from 1 or from 0. */
const MEASURES = [Math.max, sum, Math.min].flatMap((combine) => [cached(combine, 0), cached(combine, -1)]);

/** The integers by the field that they are in. The elements of lists are one field. */
function fieldsOf(value: Term): Map<string, Entry[]> {
  const fields = new Map<string, Entry[]>();
  const holders: Term[] = [];
  for (const { path, term } of nodesOf([value])) {
    holders[path.length] = term;
    const holder = holders[path.length - 1];
    if (path.length < 2 || term.sort !== Int || term.kind !== "literal") continue;
    const name = holder.kind === "apply" && holder.operator.member ? `${holder.operator.name} ${path.at(-1)}` : "";
    const entry = { path, value: scalarOf(term) as bigint, holder };
    if (!fields.get(name)?.push(entry)) fields.set(name, [entry]);
  }
  return fields;
}

export function keepingInvariants(parent: Term, child: Term, random: Random): Term {
  const before = fieldsOf(parent);
  const changes = [...fieldsOf(child)].flatMap(([name, entries]) => {
    const known = before.get(name) ?? [];
    const holds = (invariant: Invariant): boolean => invariant(known).every((value, i) => value === known[i].value);
    const isField = name !== "";
    if (known.length < (isField ? 1 : 2)) return [];
    const strict = STRICT_ORDERS.filter(holds);
    const orders = strict.length > 0 ? strict : WEAK_ORDERS.filter(holds);
    const values = random.pick([...orders, ...(isField ? MEASURES.filter(holds) : [])])?.(entries);
    return values ? entries.map(({ path }, i) => [path, literal(values[i], Int)] as const) : [];
  });
  return replacedAll([child], changes)[0];
}
