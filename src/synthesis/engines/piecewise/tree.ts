// A decision tree over observations. Where the observations of a piece can be fenced off, by a conjunction that is true
// of them and of no other piece's, that comes first. Otherwise the best single condition splits them.
import { and, ite } from "../../../terms/build.js";
import { isApply, type Term } from "../../../terms/term.js";
import type { Condition, Form } from "./conditions.js";
import { KNOBS } from "./knobs.js";
import type { Observation, Point } from "./reference.js";

/** A piece's term, and the observations that it explains. */
export interface Label {
  readonly term: Term;
  readonly explained: ReadonlySet<Observation>;
}

export interface Leaf {
  readonly label: Label;
  readonly observations: readonly Observation[];
}

export type Tree = Leaf | { readonly guard: readonly Condition[]; readonly then: Tree; readonly otherwise: Tree };

export function leavesOf(tree: Tree): Leaf[] {
  return "label" in tree ? [tree] : [...leavesOf(tree.then), ...leavesOf(tree.otherwise)];
}

export function leafAt(tree: Tree, point: Point): Leaf {
  if ("label" in tree) return tree;
  return leafAt(tree.guard.every(({ form, holds }) => holds(form.keyAt(point))) ? tree.then : tree.otherwise, point);
}

export function termOf(tree: Tree): Term {
  if ("label" in tree) return tree.label.term;
  return ite(and(tree.guard.map((condition) => condition.term())), termOf(tree.then), termOf(tree.otherwise));
}

function meets(observation: Observation, { form, holds }: Condition): boolean {
  return holds(form.keyOf(observation));
}

function costOf(guard: readonly Condition[]): number {
  return guard.reduce((sum, { cost }) => sum + cost, 0);
}

/** The observations that only one of the chosen labels explains. */
interface Group {
  readonly label: Label;
  readonly own: readonly Observation[];
}

/** Undefined if the forms cannot tell the observations apart, or if that takes more leaves than `room` has. */
export function learnTree(
  observations: readonly Observation[],
  labels: readonly Label[],
  forms: readonly Form[],
  room: { leaves: number },
): Tree | undefined {
  const groups = groupsOf(observations, labels);
  if (groups.length === 1) return --room.leaves < 0 ? undefined : { label: groups[0].label, observations };
  const hulls = groups.map(({ own }) => forms.flatMap((form) => form.hull(own)));
  const fences = groups.map(({ label }, i) =>
    fence(
      hulls[i],
      observations.filter((o) => !label.explained.has(o)),
    ),
  );
  const [cheapest] = fences.filter((guard) => guard !== undefined).sort((a, b) => costOf(a) - costOf(b));
  const split =
    cheapest && costOf(cheapest) <= KNOBS.cost.fence
      ? undefined
      : bestSplit(groups, [...hulls.flat(), ...cuts(groups, forms)]);
  const guard = split ? [split] : cheapest;
  if (!guard) return undefined;
  const inside = new Set(
    observations.filter((observation) => guard.every((condition) => meets(observation, condition))),
  );
  const then = learnTree([...inside], labels, forms, room);
  const otherwise =
    then &&
    learnTree(
      observations.filter((observation) => !inside.has(observation)),
      labels,
      forms,
      room,
    );
  return then && otherwise && { guard, then, otherwise };
}

/** A few labels that explain all the observations: greedily, and then without those that later ones made needless. */
function groupsOf(observations: readonly Observation[], labels: readonly Label[]): Group[] {
  let chosen: Label[] = [];
  for (let left = observations; left.length > 0;) {
    const gains = labels.map(({ explained }) => left.filter((observation) => explained.has(observation)).length);
    const best = labels[gains.indexOf(Math.max(...gains))];
    chosen.push(best);
    left = left.filter((observation) => !best.explained.has(observation));
  }
  const ownOf = (label: Label): Observation[] =>
    observations.filter((o) => chosen.every((other) => other.explained.has(o) === (other === label)));
  for (const label of chosen.toReversed())
    if (ownOf(label).length === 0) chosen = chosen.filter((other) => other !== label);
  return chosen.toReversed().map((label) => ({ label, own: ownOf(label) }));
}

/** A cheap conjunction of the conditions that is false at all of `others`. */
function fence(conditions: readonly Condition[], others: readonly Observation[]): Condition[] | undefined {
  const passing = (guard: readonly Condition[]): Observation[] =>
    others.filter((o) => guard.every((condition) => meets(o, condition)));
  if (passing(conditions).length > 0) return undefined;
  const pruned = (guard: readonly Condition[]): readonly Condition[] =>
    guard
      .toReversed()
      .toSorted((a, b) => b.cost - a.cost)
      .reduce((kept, condition) => {
        const rest = kept.filter((other) => other !== condition);
        return others.some((o) => !meets(o, condition) && rest.every((other) => meets(o, other))) ? kept : rest;
      }, guard);
  const greedy: Condition[] = [];
  for (let left = others; left.length > 0; left = passing(greedy)) {
    const gains = conditions.map(
      (condition) => left.filter((o) => !meets(o, condition)).length / Math.sqrt(condition.cost),
    );
    greedy.push(conditions[gains.indexOf(Math.max(...gains))]);
  }
  const singles = conditions
    .filter((condition) => !others.some((o) => meets(o, condition)))
    .map((condition) => [condition]);
  const guard = [...[...singles, pruned(conditions), pruned(greedy)].reduce((a, b) => (costOf(b) < costOf(a) ? b : a))];
  for (const [i, condition] of guard.entries()) {
    const excluded = passing(guard.toSpliced(i, 1));
    if (excluded.length > 0) guard[i] = condition.relaxed(excluded);
  }
  return guard;
}

/** For each parameter, places where the group changes as it rises. For a residue or a name, its values. */
function cuts(groups: readonly Group[], forms: readonly Form[]): Condition[] {
  const all = groups.flatMap(({ own }, group) => own.map((observation) => ({ observation, group })));
  return forms.flatMap((form) => {
    const keys = all.map(({ observation }) => form.keyOf(observation));
    if (typeof keys[0] === "string" || isApply(form.term, "mod")) {
      const samples = [...new Map(all.map(({ observation }, i) => [keys[i], observation])).values()];
      return samples.length > KNOBS.cuts ? [] : samples.map((observation) => form.equalTo(observation));
    }
    if (form.term.kind !== "variable" && !isApply(form.term, "-")) return [];
    const order = [...all.keys()].sort((a, b) => (keys[a] < keys[b] ? -1 : keys[a] > keys[b] ? 1 : 0));
    const changes = order.filter((i, rank) => rank + 1 < order.length && all[order[rank + 1]].group !== all[i].group);
    const spacing = Math.ceil(changes.length / KNOBS.cuts);
    const ends = form.term.kind === "variable" ? changes.filter((_, k) => k % spacing === 0) : [];
    // Two pieces often meet where a difference changes its sign.
    const zero = isApply(form.term, "-") ? order.filter((i) => (keys[i] as number) <= 0).slice(-1) : [];
    return [...ends, ...zero].map((i) => form.bound(all[i].observation, 1));
  });
}

/** The condition that leaves the least entropy, moved to a natural place. */
function bestSplit(groups: readonly Group[], conditions: readonly Condition[]): Condition | undefined {
  const entropy = (counts: readonly number[]): number => {
    const total = counts.reduce((a, b) => a + b);
    return total === 0 ? Infinity : counts.reduce((sum, n) => (n === 0 ? sum : sum + n * Math.log(total / n)), 0);
  };
  const scores = conditions.map((condition) => {
    const inside = groups.map(({ own }) => own.filter((observation) => meets(observation, condition)).length);
    return (entropy(inside) + entropy(groups.map(({ own }, i) => own.length - inside[i]))) * (1 + condition.cost / 20);
  });
  const least = Math.min(...scores);
  const best = least < Infinity ? conditions[scores.indexOf(least)] : undefined;
  return best?.relaxed(groups.flatMap(({ own }) => own.filter((observation) => !meets(observation, best))));
}
