import { Diagnostic } from "../support/diagnostic.js";
import { abortable, within } from "../support/stop.js";
import { printSExpr } from "../syntax/sexpr.js";
import { and, eq, not } from "../terms/build.js";
import { Bool } from "../terms/sort.js";
import { type Substitution, type Term } from "../terms/term.js";
import { freeVariables, substitute } from "../terms/traverse.js";
import { withDefaults } from "../terms/values/values.js";
import { isAuxiliary } from "./auxiliary.js";
import { Connection } from "./connection.js";
import { definitionOf } from "./definition.js";
import { resemblesHorn } from "./horn.js";
import { OUT_OF_MEMORY, SolverDied, SolverFailure, type Backend } from "./process.js";
import { checkScript, literalFor, mention, parametersOf, preambleOf } from "./query.js";
import { formsOf, itemsOf, needsDefinitions, reasonOf, Replies } from "./replies.js";
import type { Query, SolverAnswer } from "./solver.js";
import { AssertionStack } from "./stack.js";
import { formulasOf, storesMayCover, withoutStores } from "./stores.js";

const SIMPLIFY = "simplify propagate-values ctx-simplify simplify";
const ELIMINATE = "simplify qe-light (or-else qe2 qe skip)";
const SECOND_OPINION_MS = 10_000;
const SMALL_SORTS: SolverAnswer = {
  kind: "unknown",
  reason: "the solver cannot tell whether there is a model in which stores reach every index of an array",
};

/** One solver, with what it has been told. It serves one call at a time. */
export class SolverSession {
  private readonly stack = new AssertionStack();
  private readonly connection: Connection;
  private queue: Promise<unknown> = Promise.resolve();
  /** The parameters in force in the process. */
  private parameters?: string;
  /** The last check, if it was sat. `isHeld` while the solver still has that model. */
  private last?: { readonly query: Query; readonly model: Substitution; isHeld: boolean };

  constructor(private readonly backend: Backend) {
    this.connection = new Connection(backend, () => this.lose());
  }

  get isReady(): boolean {
    return this.connection.isReady;
  }

  check(query: Query, signal: AbortSignal): Promise<SolverAnswer> {
    return this.inTurn(signal, async () => {
      try {
        const answer = (await this.solveAsHorn(query, signal)) ?? (await this.solve(query, signal));
        const isDoubtful = answer.kind === "unsat" && this.backend.isZ3 && storesMayCover(formulasOf(query));
        return isDoubtful ? await this.solveWithoutStores(query, signal) : answer;
      } catch (error) {
        if (!(error instanceof SolverFailure)) throw error;
        return { kind: "unknown", reason: error.message };
      }
    });
  }

  valuesOf(terms: readonly Term[], signal: AbortSignal): Promise<Term[]> {
    return this.inTurn(signal, async () => {
      try {
        return await this.replaying(async () => {
          await this.restoreModel(signal);
          return this.values(terms, signal);
        });
      } catch (error) {
        if (!(error instanceof SolverFailure)) throw error;
        throw new Diagnostic("solver-failed", `Cannot evaluate in the model: ${error.message}.`);
      }
    });
  }

  simplify(term: Term, eliminateQuantifiers: boolean, signal: AbortSignal): Promise<Term> {
    return this.inTurn(signal, async () => {
      if (!this.backend.isZ3) return term;
      try {
        return await this.replaying(() => this.rewrite(term, eliminateQuantifiers, signal));
      } catch (error) {
        if (!(error instanceof SolverFailure)) throw error;
        return term;
      }
    });
  }

  /** Starts the process, which does not keep Node alive meanwhile. */
  warm(): void {
    this.connection.start();
  }

  close(): Promise<void> {
    return this.connection.close();
  }

  private lose(): void {
    this.stack.forget();
    if (this.last) this.last.isHeld = false;
  }

  private inTurn<T>(signal: AbortSignal, work: () => Promise<T>): Promise<T> {
    const result = this.queue.then(() => {
      signal.throwIfAborted();
      return work();
    });
    // A script that could not be finished has left the stack's mirror ahead of the solver.
    this.queue = result.catch((error: unknown) => error === signal.reason || this.lose());
    return abortable(result, signal);
  }

  /** If the process dies, tries once more: a new process is told everything again. */
  private async replaying<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof SolverDied)) throw error;
      return work();
    }
  }

  private async prepare(query: Query, signal: AbortSignal): Promise<void> {
    const parameters = parametersOf(query, this.backend);
    if (this.backend.keepsParameters && (this.parameters ?? parameters) !== parameters) this.connection.recycle();
    this.parameters = parameters;
    await this.connection.ready(signal);
  }

  /** Undefined if the query is no system of Horn clauses, or if that engine gives no answer that stands up. */
  private async solveAsHorn(query: Query, signal: AbortSignal): Promise<SolverAnswer | undefined> {
    const { assertions, assuming = [], objectives = [], logic, timeoutMs } = query;
    const isBare = !logic && timeoutMs === undefined && assuming.length + objectives.length === 0;
    if (!this.backend.isZ3 || !isBare || !resemblesHorn(assertions)) return undefined;
    try {
      // Z3 then replays its own refutation.
      const parameters = { ...query.parameters, "fp.validate": true };
      const answer = await this.solve({ assertions, logic: "HORN", parameters }, signal);
      if (answer.kind !== "sat") return answer.kind === "unsat" ? answer : undefined;
      const violation = not(substitute(and(assertions), answer.model));
      if ((await this.solve({ assertions: [violation], parameters }, signal)).kind !== "unsat") return undefined;
      // With these definitions the assertions hold, so the definitions alone say how to find the model again.
      const definitions = [...answer.model].map(([symbol, value]) => definitionOf(symbol, value));
      this.last = { query: { assertions: definitions }, model: answer.model, isHeld: false };
      return answer;
    } catch (error) {
      if (!(error instanceof SolverFailure)) throw error;
      return undefined;
    }
  }

  private async solveWithoutStores(query: Query, signal: AbortSignal): Promise<SolverAnswer> {
    const { assuming = [], timeoutMs = SECOND_OPINION_MS } = query;
    const plain = { ...withoutStores(query), timeoutMs };
    if (storesMayCover(formulasOf(plain))) return SMALL_SORTS;
    const answer = await this.solve(plain, signal);
    if (answer.kind !== "unsat") return answer.kind === "sat" ? answer : SMALL_SORTS;
    return { kind: "unsat", core: assuming.filter((_, i) => answer.core.some((used) => used === plain.assuming?.[i])) };
  }

  private solve(query: Query, signal: AbortSignal): Promise<SolverAnswer> {
    this.last = undefined;
    return this.replaying(async () => {
      await this.prepare(query, signal);
      const script = checkScript(query, this.stack, this.backend);
      const reply = await within(query.timeoutMs ?? Infinity, signal, (timed) => this.connection.send(script, timed));
      if (reply === undefined) return { kind: "unknown", reason: "timeout" };
      return this.answer(reply.replace(/^WARNING: .*/gm, "").trim(), query, signal);
    });
  }

  private async answer(verdict: string, query: Query, signal: AbortSignal): Promise<SolverAnswer> {
    if (verdict === "unsat") return { kind: "unsat", core: await this.core(query.assuming ?? [], signal) };
    if (verdict === "unknown") {
      const reason = reasonOf(await this.connection.send("(get-info :reason-unknown)", signal));
      // A search that gave up may have left a large heap, which never shrinks.
      if (reason === OUT_OF_MEMORY) this.connection.recycle();
      return { kind: "unknown", reason };
    }
    if (verdict !== "sat") throw new SolverFailure(`the solver gave no verdict, but "${verdict.slice(0, 200)}"`);
    const optima = query.objectives?.length ? { optima: await this.optima(signal) } : {};
    const model = await this.model(signal);
    this.last = { query, model, isHeld: true };
    return { kind: "sat", model, ...optima };
  }

  private async core(assuming: readonly Term[], signal: AbortSignal): Promise<Term[]> {
    if (assuming.length === 0) return [];
    const [core] = formsOf(await this.connection.send("(get-unsat-assumptions)", signal));
    const used = new Set(itemsOf(core).map(printSExpr));
    return assuming.filter((assumption) => used.has(this.stack.declarations.print(literalFor(assumption))));
  }

  private async optima(signal: AbortSignal): Promise<string[]> {
    const [objectives] = formsOf(await this.connection.send("(get-objectives)", signal));
    return itemsOf(objectives)
      .slice(1)
      .map((entry) => printSExpr(itemsOf(entry).at(-1) ?? entry));
  }

  private async model(signal: AbortSignal): Promise<Substitution> {
    const symbols = this.stack.declarations.variables.filter((symbol) => !isAuxiliary(symbol));
    const values = await this.fetch(symbols, signal);
    return new Map(symbols.map((symbol, i) => [symbol, values[i]]));
  }

  /** Has the solver find the last model again, if it has lost it. */
  private async restoreModel(signal: AbortSignal): Promise<void> {
    const { last } = this;
    if (!last) throw new TypeError("valuesOf needs a check that was sat");
    await this.connection.ready(signal);
    if (last.isHeld) return;
    const pins = [...last.model].flatMap(([symbol, value]) =>
      symbol.sort.kind === "Function" ? [] : eq(symbol, value),
    );
    const { query } = last;
    const answer = await this.solve({ ...query, assertions: [...query.assertions, ...pins] }, signal).finally(() => {
      this.last = last;
    });
    if (answer.kind !== "sat") throw new SolverFailure("the solver has lost its model");
    last.isHeld = true;
  }

  /** A symbol that the query did not mention has its sort's default value. */
  private async values(terms: readonly Term[], signal: AbortSignal): Promise<Term[]> {
    const { declarations } = this.stack;
    const unknown = [...freeVariables(terms)].filter((symbol) => !declarations.has(symbol));
    const defaults = withDefaults(new Map(), unknown);
    const known = terms.map((term) => substitute(term, defaults));
    const late = declarations.declare(known);
    if (late) {
      this.stack.forget();
      await this.connection.send(late, signal);
    }
    return this.fetch(known, signal);
  }

  /** Functions are looked up in the model, which also defines the helpers that other values may name. */
  private async fetch(terms: readonly Term[], signal: AbortSignal): Promise<Term[]> {
    const { declarations } = this.stack;
    const asked = terms.filter((term) => term.sort.kind !== "Function");
    const getValue = asked.length > 0 ? `(get-value (${asked.map((term) => declarations.print(term)).join(" ")}))` : "";
    const getModel = terms.some((term) => needsDefinitions(term.sort)) ? "(get-model)" : "";
    const forms = terms.length > 0 ? formsOf(await this.connection.send(getValue + getModel, signal)) : [];
    const replies = new Replies(declarations, getModel ? forms.pop() : undefined);
    const pairs = getValue ? itemsOf(forms[0]) : [];
    let next = 0;
    return terms.map((term) =>
      term.sort.kind === "Function" ? replies.functionValue(term) : replies.value(term, itemsOf(pairs[next++])[1]),
    );
  }

  private async rewrite(term: Term, eliminateQuantifiers: boolean, signal: AbortSignal): Promise<Term> {
    const query = { assertions: [term.sort === Bool ? term : mention(term)] };
    await this.prepare(query, signal);
    if (this.last) this.last.isHeld = false;
    const setup = this.stack.incrementally(preambleOf(query, this.backend), query.assertions);
    const { declarations } = this.stack;
    const command =
      term.sort === Bool
        ? `(apply (then ${eliminateQuantifiers ? ELIMINATE : ""} ${SIMPLIFY}))`
        : `(simplify ${declarations.print(term)})`;
    const [reply] = formsOf(await this.connection.send(setup + command, signal));
    const replies = new Replies(declarations);
    return term.sort === Bool ? replies.goals(reply) : replies.term(reply, term.sort);
  }
}
