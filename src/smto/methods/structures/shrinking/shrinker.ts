// What the passes of shrinking work on: the simplest model so far, which any simpler model replaces.
import type { Term } from "../../../../terms/term.js";
import { nodesOf, replaced, type Node, type Path, type Values } from "../parts.js";
import { compareSimplicity } from "./simplicity.js";

export class Shrinker {
  private listed?: { readonly of: Values; readonly nodes: readonly Node[] };

  constructor(
    public values: Values,
    private readonly isModel: (values: Values) => Promise<boolean>,
    /** Whether the calls or the time for shrinking have run out. */
    readonly isOver: () => boolean,
  ) {}

  get nodes(): readonly Node[] {
    if (this.listed?.of !== this.values) this.listed = { of: this.values, nodes: nodesOf(this.values) };
    return this.listed.nodes;
  }

  /** The nodes one by one, each as it is by the time that it is reached. */
  *walk(): Generator<Node> {
    for (let i = 0; i < this.nodes.length && !this.isOver(); i++) yield this.nodes[i];
  }

  /** Takes the values if they are simpler and a model, and tells whether it did. */
  async attempt(values: Values): Promise<boolean> {
    if (this.isOver() || compareSimplicity(values, this.values) >= 0 || !(await this.isModel(values))) return false;
    this.values = values;
    return true;
  }

  /** Tries each term in place of a node of the present values, until one is taken. */
  async replace(path: Path, terms: Iterable<Term>): Promise<boolean> {
    for (const term of terms) if (await this.attempt(replaced(this.values, path, term))) return true;
    return false;
  }

  /**
   * Looks for the least number below `from` at which `make` gives a model: among the smallest, then by bisection, then
   * just below, where every other number may be a model.
   */
  async lower(from: bigint, make: (n: bigint) => Values): Promise<void> {
    let [refused, taken] = [-1n, from];
    const test = async (n: bigint): Promise<boolean> => {
      const passes = refused < n && n < taken && (await this.attempt(make(n)));
      if (passes) taken = n;
      return passes;
    };
    for (const n of [0n, 1n, 2n]) if (await test(n)) return;
    refused = 2n;
    // If no step down is a model, bisection is unlikely to find one.
    if (
      !(await test(taken >> 1n)) &&
      !(await test(taken - 1n)) &&
      !(await test(taken - 2n)) &&
      !(await test(taken - 10n))
    )
      return;
    for (let n = 4n; n < taken && !(await test(n)); n *= n < 256n ? 2n : n) refused = n;
    while (taken - refused > 1n && !this.isOver()) {
      const middle = (refused + taken) >> 1n;
      if (!(await test(middle))) refused = middle;
    }
  }
}
