// All the distinct values that some terms take in the models of a problem: solve, block the values found, solve again.
import { Diagnostic } from "../../support/diagnostic.js";
import { yieldControl } from "../../support/stop.js";
import { and, eq, not } from "../../terms/build.js";
import { reduce } from "../../terms/evaluation/evaluate.js";
import { FALSE, fresh, type Substitution, type Term, type Variable } from "../../terms/term.js";
import { withDefaults } from "../../terms/values/values.js";
import type { SmtoAnswer, SmtoContext, SmtoProblem } from "../problem.js";
import { solveSmto } from "../solve.js";
import { sweep, type Collector } from "./sweep.js";

/** A term whose values are listed, and the text that it goes by. */
export interface Column {
  readonly term: Term;
  readonly text: string;
}

export interface ModelTable {
  readonly headings: readonly string[];
  /** In the order in which they were found. Each holds the terms' values in a model that the real oracles confirm. */
  readonly rows: readonly (readonly Term[])[];
  /** The names of the lemmas that it rests on. */
  readonly lemmas: readonly string[];
}

export interface AllModels extends ModelTable {
  /** The verdict that `check-sat` would give. */
  readonly kind: SmtoAnswer["kind"];
  /** It is proved that the terms have no other values in any model. That is an `unsat`, and rests on as much. */
  readonly complete: boolean;
  /** Why it is not complete. */
  readonly reason?: string;
  readonly hint?: string;
}

export interface Listing {
  readonly columns: readonly Column[];
  /** The most rows. */
  readonly limit: number;
  /** Is given, at the start, a way to read the table as it grows. */
  follow(read: () => ModelTable): void;
}

/** The answer for a table that may lack rows. */
export function incomplete(table: ModelTable, why: { readonly reason: string; readonly hint?: string }): AllModels {
  const { reason, hint } = why;
  return { ...table, kind: table.rows.length > 0 ? "sat" : "unknown", complete: false, reason, hint };
}

/** The problem has no objectives and no free interfaces. Throws the signal's reason when it aborts. */
export async function allModels(posed: SmtoProblem, listing: Listing, context: SmtoContext): Promise<AllModels> {
  const names = listing.columns.map((column) => nameFor(column, posed));
  const definitions = listing.columns.flatMap(({ term }, i) => (names[i] === term ? [] : eq(names[i], term)));
  const problem = { ...posed, assertions: [...posed.assertions, ...definitions], standalone: false };
  const found = new Found(names, listing);

  const exhaustion = context.strategy === "auto" ? await sweep(problem, found, context) : undefined;
  if (exhaustion) return found.all(exhaustion.lemmas);
  while (!found.isFull) {
    await yieldControl(context.signal);
    const rest = { ...problem, assertions: [...problem.assertions, ...found.clauses] };
    const answer = await solveSmto(rest, context).catch((error) => afterFailure(error, found.table));
    if (answer.kind === "unknown") return incomplete(found.table, answer);
    if (answer.kind === "unsat") return found.all(answer.lemmas);
    if (!found.add(answer.model, answer.lemmas))
      return incomplete(found.table, { reason: "the solver gave the same values again" });
  }
  return incomplete(found.table, { reason: `the limit of ${listing.limit} was reached`, hint: "Raise :max-models." });
}

class Found implements Collector {
  /** For each row, the formula that excludes it. */
  readonly clauses = new Set<Term>();
  private readonly rows: (readonly Term[])[] = [];
  private readonly lemmas = new Set<string>();

  constructor(
    readonly names: readonly Variable[],
    private readonly listing: Listing,
  ) {
    listing.follow(() => this.table);
  }

  get table(): ModelTable {
    return { headings: this.listing.columns.map(({ text }) => text), rows: [...this.rows], lemmas: [...this.lemmas] };
  }

  get isFull(): boolean {
    return this.rows.length >= this.listing.limit;
  }

  add(model: Substitution, lemmas: readonly string[] = []): boolean {
    const values = withDefaults(model, this.names);
    const clause = not(and([...values].map(([name, value]) => eq(name, value))));
    if (this.isFull || this.clauses.has(clause)) return false;
    // Equal arrays need not be the same term.
    const isCanonical = [...values.values()].every(({ kind }) => kind === "literal");
    if (!isCanonical && reduce(and(this.clauses), values) === FALSE) return false;
    this.clauses.add(clause);
    this.rows.push(this.names.map((name) => values.get(name) as Term));
    for (const name of lemmas) this.lemmas.add(name);
    return true;
  }

  /** The answer, once it is proved from these lemmas that there are no more. */
  all(lemmas: readonly string[]): AllModels {
    for (const name of lemmas) this.lemmas.add(name);
    return { ...this.table, kind: this.rows.length > 0 ? "sat" : "unsat", complete: true };
  }
}

/** A variable that every model gives the term's value, even where the theories leave that open, as for (div 1 0). */
function nameFor({ term, text }: Column, { oracles }: SmtoProblem): Variable {
  return term.kind === "variable" && !oracles.has(term) ? term : fresh(text, term.sort);
}

/** A failed call takes away the proof that there are no more models, but not those that have been found. */
function afterFailure(error: unknown, { rows }: ModelTable): SmtoAnswer {
  if (rows.length === 0 || !(error instanceof Diagnostic) || error.code !== "oracle-failed") throw error;
  return { kind: "unknown", reason: `another model may lie where a call fails. ${error.message}` };
}
