import { FALSE_LITERAL, TRUE_LITERAL, type Cdcl, type Literal } from "./cdcl.js";

/** Tseitin's encoding: a variable for each distinct gate, and clauses that define it. */
export class ClauseGates {
  readonly zero = FALSE_LITERAL;
  readonly one = TRUE_LITERAL;
  /** For each variable that is defined, the literals that its meaning rests on. */
  readonly inputs = new Map<number, readonly Literal[]>();
  private readonly known = new Map<string, Literal>();

  constructor(private readonly cdcl: Cdcl) {}

  not(a: Literal): Literal {
    return a ^ 1;
  }

  and(a: Literal, b: Literal): Literal {
    return this.all([a, b]);
  }

  or(a: Literal, b: Literal): Literal {
    return this.any([a, b]);
  }

  any(literals: readonly Literal[]): Literal {
    return this.all(literals.map((literal) => literal ^ 1)) ^ 1;
  }

  all(literals: readonly Literal[]): Literal {
    const distinct = new Set(literals);
    distinct.delete(TRUE_LITERAL);
    if (distinct.has(FALSE_LITERAL) || literals.some((literal) => distinct.has(literal ^ 1))) return FALSE_LITERAL;
    const inputs = [...distinct].sort((a, b) => a - b);
    if (inputs.length < 2) return inputs[0] ?? TRUE_LITERAL;
    return this.gate("and", inputs, (out) => [[out, ...inputs.map((a) => a ^ 1)], ...inputs.map((a) => [out ^ 1, a])]);
  }

  xor(left: Literal, right: Literal): Literal {
    const [a, b] = [Math.min(left, right) & ~1, Math.max(left, right) & ~1];
    const flip = (left ^ right) & 1;
    if (a === b || a === TRUE_LITERAL) return (a === b ? FALSE_LITERAL : b ^ 1) ^ flip;
    const clauses = (out: Literal): Literal[][] =>
      [0, 1, 2, 3].map((k) => [a ^ (k & 1), b ^ (k >> 1), out ^ 1 ^ (k & 1) ^ (k >> 1)]);
    return this.gate("xor", [a, b], clauses) ^ flip;
  }

  ite(test: Literal, then: Literal, otherwise: Literal): Literal {
    return this.and(this.or(test ^ 1, then), this.or(test, otherwise));
  }

  private gate(kind: string, inputs: readonly Literal[], clauses: (out: Literal) => Literal[][]): Literal {
    const key = kind + inputs.join();
    let out = this.known.get(key);
    if (out === undefined) {
      this.known.set(key, (out = this.cdcl.variable()));
      this.inputs.set(out >> 1, inputs);
      for (const clause of clauses(out)) this.cdcl.add(clause);
    }
    return out;
  }
}
