// `check-allsat`, which lists the values that some terms take in the models of the assertions.
import type { Elaboration } from "../../language/commands/elaboration.js";
import { listOf } from "../../language/shapes.js";
import { allModels, incomplete, type AllModels, type Column, type ModelTable } from "../../smto/models/all-models.js";
import type { SmtoProblem } from "../../smto/problem.js";
import { Diagnostic, type Span } from "../../support/diagnostic.js";
import { Stopped } from "../../support/stop.js";
import { spanOf, type SExpr } from "../../syntax/sexpr.js";
import { isAbstract } from "../../terms/datatypes.js";
import { printSort, printSymbol } from "../../terms/printing/print.js";
import type { Sort } from "../../terms/sort.js";
import { freeVariables } from "../../terms/traverse.js";
import type { Execution } from "../execution.js";
import type { AllSatOutput, CellEvent } from "../outputs.js";
import { declaredIn, requireSolved, satisfiabilityProblem, solving, type Draft } from "../state/problems.js";
import type { Check } from "../state/state.js";
import { Attempt } from "./attempt.js";
import { extension } from "./extension.js";
import { STOPS } from "./started.js";
import { queryCaveats, unseenCaveats } from "./trust/caveats.js";

interface Operands {
  readonly columns: readonly Column[];
  readonly span: Span;
}

export const checkAllSat = extension<Operands>({
  usage: "(check-allsat (TERM*))",
  arity: [1, 1],
  doc: "Lists the distinct values of the terms, or of all constants, in the models, and says whether those are all.",
  read([list]: readonly SExpr[], context: Elaboration) {
    const { scope } = context;
    const columns = listOf(list, "a list of terms").map((item) => listable(item, context));
    context.scope = scope;
    return { columns, span: spanOf(context.form) };
  },
  async run({ columns, span }, execution): Promise<undefined> {
    const { state } = execution;
    const check: Check = { command: { kind: "check-sat", assuming: [], span }, at: state, outcome: undefined };
    const draft = satisfiabilityProblem(check, false);
    if (draft.interfaces.length > 0) {
      const hint = "Such an oracle might yet refute any model. Declare it with declare-oracle-fun.";
      throw new Diagnostic("unsupported", "check-allsat cannot be used with oracle-constraint or oracle-assume.", {
        span,
        hint,
      });
    }
    const output = await list(draft, columnsFor(columns, execution), execution);
    execution.emit(output);
    if (draft.problem.objectives?.length)
      execution.notify("warning", "check-allsat ignores objectives and soft assertions.");
    const unseen = execution.request.hidesDeletions ? unseenCaveats(check, output) : [];
    const caveats = [...queryCaveats(check, state), ...unseen, ...execution.position.caveats(check.command)];
    for (const notice of caveats) execution.remark(notice);
  },
});

/** Values of these sorts cannot be told apart from one model to the next. */
function isOpaque(sort: Sort): boolean {
  return sort.kind === "Function" || sort.kind === "RegLan" || isAbstract(sort);
}

function listable(item: SExpr, context: Elaboration): Column {
  const { term, text, span } = context.written(item);
  if (!isOpaque(term.sort)) return { term, text };
  throw new Diagnostic("sort-mismatch", `check-allsat cannot list values of the sort ${printSort(term.sort)}.`, {
    span,
    hint: "List terms about it instead, such as equations or applications.",
  });
}

function columnsFor(written: readonly Column[], { state }: Execution): Column[] {
  const constants = declaredIn(state).filter(({ sort }) => !isOpaque(sort));
  const columns = written.length > 0 ? written : constants.map((term) => ({ term, text: printSymbol(term.name) }));
  const solved = solving(state);
  return columns.map(({ term, text }) => ({ term: solved(term), text }));
}

/** No answer in doubt guides it, so a complete list rests only on what the oracles say in their present state. */
async function list(
  draft: Draft<SmtoProblem>,
  columns: readonly Column[],
  execution: Execution,
): Promise<AllSatOutput> {
  const { state, services, signal, deadline } = execution;
  const symbols = new Set([...draft.symbols, ...freeVariables(columns.map(({ term }) => term))]);
  requireSolved(symbols, state);
  const binding = await execution.bind(state, symbols);
  const problem = { ...draft.problem, objectives: [], oracles: binding.oracles };
  const options = { ...state.options, ":stepwise": false };
  let table = (): ModelTable => ({ headings: columns.map(({ text }) => text), rows: [], lemmas: [] });
  const listing = { columns, limit: options[":max-models"], follow: (read: () => ModelTable) => (table = read) };
  const attempt = new Attempt<AllModels>({
    query: "check-sat",
    options,
    solvers: services.solvers(options),
    binding,
    solve: (context) => allModels(problem, listing, context),
  });
  const snapshot = () => ({ ...attempt.snapshot(), models: table() });
  const report = (event: CellEvent): void =>
    execution.report(event.kind === "progress" ? { ...event, snapshot } : event);
  const result = (await attempt.proceed({ signal, deadline, report })) as AllModels | Stopped;
  const answer = result instanceof Stopped ? incomplete(table(), STOPS[result.why]) : result;
  return { kind: "check-allsat", answer, run: attempt.snapshot() };
}
