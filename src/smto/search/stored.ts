import type { Term } from "../../terms/term.js";
import { exposedApplications, type Application } from "../analysis/applications.js";
import type { Search } from "./search.js";
import type { Point, Space } from "./space.js";

/** An application among the terms that has every variable as an argument, so that its inputs give away the point. */
export function revealingApplication(
  space: Space,
  { oracles }: Search,
  terms: readonly Term[],
): Application | undefined {
  return exposedApplications(terms, oracles).find(({ args }) => space.variables.every((x) => args.includes(x)));
}

/**
 * Points that other methods and earlier queries have paid for: the leader, and an even sample of at most `most` of the
 * stored answers from position `first` on. They need not satisfy anything.
 */
export function storedPoints(
  space: Space,
  search: Search,
  terms: readonly Term[],
  first: number,
  most: number,
): Point[] {
  const points = search.leader && space === search.space ? [search.leader.point] : [];
  const application = revealingApplication(space, search, terms);
  if (!application) return points;
  const { assumptions } = application.oracle;
  const stride = Math.ceil((assumptions.length - first) / most);
  for (let i = assumptions.length - 1; i >= first; i -= stride) {
    points.push(space.variables.map((x) => assumptions[i].inputs[application.args.indexOf(x)]));
  }
  return points;
}
