// What the entries of the command table are made of.
import { printSExpr, spanOf, type SExpr } from "../../syntax/sexpr.js";
import { Bool, type Sort } from "../../terms/sort.js";
import type { Term } from "../../terms/term.js";
import type { Entry, Scope } from "../scope.js";
import { fail, symbolOf } from "../shapes.js";
import { readSort } from "../sorts.js";
import { withSolutions } from "../terms/macros.js";
import { elaborateTerm, type TermOptions } from "../terms/terms.js";
import type { Action, Written } from "./actions.js";

export interface CommandDefinition {
  readonly name: string;
  /** For people: "(declare-const NAME SORT)". */
  readonly usage: string;
  readonly doc: string;
  /** The least and the most arguments. */
  readonly arity: readonly [number, number];
  /** A user's own symbol of this name goes first. Set it on every command that is newer than the first release. */
  readonly givesWay?: boolean;
  elaborate(args: readonly SExpr[], context: Elaboration): Action | Action[];
}

export function command(
  usage: string,
  arity: number | CommandDefinition["arity"],
  doc: string,
  elaborate: CommandDefinition["elaborate"],
): CommandDefinition {
  const [name] = usage.slice(1).split(/[ )]/);
  return { name, usage, doc, arity: typeof arity === "number" ? [arity, arity] : arity, elaborate };
}

const RESERVED = new Set(["true", "false", "_", "!", "as", "let", "forall", "exists"]);

/** The work on one top-level form. `scope` grows as it goes. */
export class Elaboration {
  constructor(
    readonly form: SExpr,
    public scope: Scope,
  ) {}

  /** The name that a declaration introduces, and where. */
  newName(sexpr: SExpr): Pick<Entry, "name" | "span"> {
    const { text } = symbolOf(sexpr);
    if (RESERVED.has(text)) fail(sexpr, "redeclared", `${text} is a reserved word.`, "Choose another name.");
    return { name: text, span: spanOf(sexpr) };
  }

  declare(entry: Entry): void {
    this.scope = this.scope.declare(entry);
  }

  sort(sexpr: SExpr): Sort {
    return readSort(sexpr, this.scope);
  }

  term(sexpr: SExpr, options: TermOptions = {}): Term {
    const { term, scope } = elaborateTerm(sexpr, this.scope, options);
    this.scope = scope;
    return term;
  }

  formula(sexpr: SExpr, role: string, variables?: TermOptions["variables"]): Term {
    return this.term(sexpr, { sort: Bool, role, variables });
  }

  /** For a query. An assertion keeps the function, as it may be under another solution when it is checked. */
  solved(term: Term): Term {
    return withSolutions(this.scope.solutions, this.form)(term);
  }

  written(sexpr: SExpr, options?: TermOptions): Written {
    return { term: this.solved(this.term(sexpr, options)), text: printSExpr(sexpr), span: spanOf(sexpr) };
  }
}
