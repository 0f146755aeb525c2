const NONE = -1;

/** The order of decisions: a variable moves to the front whenever it takes part in a conflict. */
export class DecisionQueue {
  /** A list, linked both ways, in which the stamps fall from front to back. */
  private readonly links = new Map<number, { ahead: number; behind: number; stamp: number }>();
  private front = NONE;
  /** All variables ahead of this one are assigned. */
  private cursor = NONE;
  private stamps = 0;

  constructor(variables: readonly number[]) {
    for (const variable of variables) this.push(variable);
  }

  /** Puts a variable at the front, wherever it was. */
  push(variable: number): void {
    const { links } = this;
    const link = links.get(variable);
    if (link && link.ahead !== NONE) {
      links.get(link.ahead)!.behind = link.behind;
      if (link.behind !== NONE) links.get(link.behind)!.ahead = link.ahead;
    }
    if (variable !== this.front) {
      if (this.front !== NONE) links.get(this.front)!.ahead = variable;
      links.set(variable, { ahead: NONE, behind: this.front, stamp: ++this.stamps });
    }
    this.cursor = this.front = variable;
  }

  /** Moves those of the variables that are in the queue to its front, in the order that they have. */
  promote(variables: Iterable<number>): void {
    const present = [...variables].filter((variable) => this.links.has(variable));
    for (const variable of present.sort((a, b) => this.stampOf(a) - this.stampOf(b))) this.push(variable);
  }

  unassigned(variable: number): void {
    if (this.stampOf(variable) > this.stampOf(this.cursor)) this.cursor = variable;
  }

  /** The first variable that has no value, or -1. `values` is by literal. */
  first(values: readonly number[]): number {
    while (this.cursor !== NONE && values[2 * this.cursor] !== 0) this.cursor = this.links.get(this.cursor)!.behind;
    return this.cursor;
  }

  private stampOf(variable: number): number {
    return this.links.get(variable)?.stamp ?? 0;
  }
}
