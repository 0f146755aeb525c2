import { printDeclarations, printTerm, type Declarable } from "../terms/printing/print.js";
import type { Defined, Term, Variable } from "../terms/term.js";

/** A set that remembers the order of additions, so that they can be undone. */
class Trail extends Set<Declarable> {
  readonly items: Declarable[] = [];

  override add(item: Declarable): this {
    if (!this.has(item)) this.items.push(item);
    return super.add(item);
  }
}

export function isVariable(item: Declarable): item is Variable {
  return typeof item === "object" && "kind" in item && item.kind === "variable";
}

/** What a solver has been told of, and by which names. */
export class Declarations {
  private readonly trail = new Trail();
  private readonly names = new Map<Declarable, string>();
  private readonly options = {
    share: true,
    portable: true,
    nameOf: (symbol: Variable | Defined): string => this.nameOf(symbol),
  };

  get count(): number {
    return this.trail.items.length;
  }

  /** In the order of declaration. */
  get items(): readonly Declarable[] {
    return this.trail.items;
  }

  get variables(): Variable[] {
    return this.items.filter(isVariable);
  }

  has(item: Declarable): boolean {
    return this.trail.has(item);
  }

  /** A numbered name, which is no other symbol's and is built into no solver. */
  nameOf(symbol: Variable | Defined): string {
    let name = this.names.get(symbol);
    if (name === undefined) {
      name = `${/[a-z]\w{0,30}/i.exec(symbol.name)?.[0] ?? "v"}~${this.names.size}`;
      this.names.set(symbol, name);
    }
    return name;
  }

  /** The commands that declare whatever is new in these terms. */
  declare(terms: readonly Term[]): string {
    return printDeclarations(terms, this.trail, this.options).join("\n");
  }

  print(term: Term): string {
    return printTerm(term, this.options);
  }

  /** `(NAME TERM)` for each term, after the declarations that they need. */
  commands(name: string, terms: readonly Term[]): string {
    return this.declare(terms) + terms.map((term) => `(${name} ${this.print(term)})\n`).join("");
  }

  /** Forgets all but the first `count` declarations, as a pop does. */
  rollBack(count: number): void {
    for (const item of this.trail.items.splice(count)) {
      this.trail.delete(item);
      this.names.delete(item);
    }
  }
}
