// `expect`, which makes a cell fail unless the last answer is as a teacher, or a test, says that it should be.
import type { Elaboration } from "../../../language/commands/elaboration.js";
import { unexpected } from "../../../language/shapes.js";
import { abridge } from "../../../oracles/describe.js";
import { Diagnostic } from "../../../support/diagnostic.js";
import { printSExpr, type SExpr } from "../../../syntax/sexpr.js";
import { Bool } from "../../../terms/sort.js";
import { TRUE, type Term } from "../../../terms/term.js";
import { subterms } from "../../../terms/traverse.js";
import { withDefaults } from "../../../terms/values/values.js";
import type { Execution } from "../../execution.js";
import type { Notice } from "../../outputs.js";
import { extension } from "../extension.js";
import { evaluateTerm } from "../models.js";
import { claimOf, decide, requireCurrent, Unmet } from "./claim.js";
import { assignments, explanationOf } from "./explanation.js";

const VERDICTS = ["sat", "unsat", "unknown", "solved", "tested", "infeasible", "fail", "optimal", "best-found"];

/** Defined names stay, so that a failure is explained in the writer's words. */
const FORMULA = { sort: Bool, role: "What is expected", keepMacros: true };

interface Expectation {
  /** A verdict, or a formula. */
  readonly wanted: string | Term;
  readonly text: string;
  readonly hint?: string;
}

export const expect = extension<Expectation>({
  usage: "(expect VERDICT|FORMULA [HINT])",
  arity: [1, 2],
  doc: "Fails the cell unless the last query gave this verdict, or the formula holds of its model or solution.",
  read([stated, hint]: readonly SExpr[], context: Elaboration) {
    if (hint && hint.kind !== "string") unexpected(hint, "a hint in double quotes");
    const { scope } = context;
    const isVerdict = stated.kind === "symbol" && !scope.symbol(stated.text) && !/^(true|false)$/.test(stated.text);
    if (isVerdict && !VERDICTS.includes(stated.text))
      unexpected(stated, "a verdict or a formula", `The verdicts are ${VERDICTS.join(", ")}.`);
    const wanted = isVerdict ? stated.text : context.term(stated, FORMULA);
    context.scope = scope;
    return { wanted, text: abridge(printSExpr(stated), 120), hint: hint?.kind === "string" ? hint.text : undefined };
  },
  async run(expectation, execution): Promise<Notice> {
    execution.readsModel = true;
    const { wanted, text, hint } = expectation;
    try {
      const how = typeof wanted === "string" ? checkVerdict(wanted, execution) : await checkFormula(wanted, execution);
      return { kind: "notice", level: "success", message: `As expected: ${text}${how}.` };
    } catch (error) {
      if (!(error instanceof Unmet)) throw error;
      throw new Diagnostic("expectation", `Expected ${text}, but ${error.message}.`, { hint, detail: error.detail });
    }
  },
});

function checkVerdict(wanted: string, execution: Execution): string {
  const query = execution.state.lastQuery;
  const answer = query?.outcome?.answer;
  if (!query) throw new Unmet("no query has been run");
  if (!answer)
    throw new Unmet(
      `the query in ${query.command.span.source.name} is ${query.outcome ? "waiting for %step" : "out of date"}`,
    );
  requireCurrent(query, execution);
  const optimality =
    "optimal" in answer && answer.optimal !== undefined ? (answer.optimal ? "optimal" : "best-found") : undefined;
  if (wanted === answer.kind || wanted === optimality) return "";
  const values = answer.kind === "sat" ? assignments(answer.model) : "reason" in answer ? answer.reason : undefined;
  throw new Unmet(`the last query answered ${answer.kind}${optimality ? ` (${optimality})` : ""}`, values || undefined);
}

/** Yields how it was shown to hold, to follow the formula. */
async function checkFormula(formula: Term, execution: Execution): Promise<string> {
  const claim = claimOf(formula, execution);
  const isClosed = claim.variables.length === 0 && !subterms(claim.body).some(({ kind }) => kind === "binder");
  if (isClosed) {
    const output = await evaluateTerm(claim.body, execution);
    if (output.kind === "term" && output.term === TRUE) return "";
    throw new Unmet("it is false", await explanationOf(claim, new Map(), execution));
  }
  const verdict = await decide(claim, execution);
  switch (verdict.kind) {
    case "proved":
      return `, proved${verdict.lemmas.length > 0 ? ` from the lemmas ${verdict.lemmas.join(", ")}` : ""}`;
    case "tested":
      return `, tested on ${verdict.inputs.toLocaleString("en-US")} input${verdict.inputs === 1 ? "" : "s"}, not proved`;
    case "undecided":
      throw new Unmet(`that could not be checked: ${verdict.reason}`);
    case "refuted": {
      const at = withDefaults(verdict.counterexample, claim.variables);
      throw new Unmet(
        `it is false${at.size > 0 ? ` at ${assignments(at)}` : ""}`,
        await explanationOf(claim, at, execution),
      );
    }
  }
}
