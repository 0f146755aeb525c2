// What an expected formula says of the last model or solution, and whether that is so.
import { Stopped } from "../../../support/stop.js";
import type { Tested } from "../../../synthesis/problem.js";
import type { Verdict } from "../../../synthesis/verification/verify.js";
import { implies } from "../../../terms/build.js";
import { fresh, isApply, type Substitution, type Term, type Variable } from "../../../terms/term.js";
import { freeVariables, substitute } from "../../../terms/traverse.js";
import type { Execution } from "../../execution.js";
import { itemsOf } from "../../state/chain.js";
import { lemmasIn, requireSolved, solving } from "../../state/problems.js";
import { covers, isCheck } from "../../state/queries.js";
import { Attempt } from "../attempt.js";
import { completed } from "../models.js";
import { STOPS } from "../started.js";

/** A claim gets this long, unless `:timeout` says otherwise. A check must end. */
const DEFAULT_MILLISECONDS = 20_000;

/** A formula as ∀ variables. body, with the model's values for its other unknowns. */
export interface Claim {
  readonly variables: readonly Variable[];
  readonly body: Term;
  readonly model: Substitution;
}

/** The message reads on from "but". */
export class Unmet extends Error {
  constructor(
    message: string,
    readonly detail?: string,
  ) {
    super(message);
  }
}

/** After a synthesis query, a free variable ranges over all its values, as it does in a constraint. */
export function claimOf(formula: Term, { state }: Execution): Claim {
  const { scope, lastCheck, lastQuery } = state;
  const symbols = [...freeVariables(formula)];
  const unsolved = symbols.find(
    (symbol) => scope.symbol(symbol.name)?.kind === "synth-fun" && !scope.solutions.has(symbol),
  );
  if (unsolved) throw new Unmet(`${unsolved.name} has no solution`);
  requireSolved(freeVariables(solving(state)(formula)), state);
  const unknowns = symbols.filter(({ name }) => !["oracle", "synth-fun"].includes(scope.symbol(name)?.kind ?? ""));
  const isUniversal = (symbol: Variable): boolean =>
    scope.symbol(symbol.name)?.kind === "variable" && !(lastQuery && isCheck(lastQuery));
  const constants = unknowns.filter((symbol) => !isUniversal(symbol));
  const answer = lastCheck?.outcome?.answer;
  if (constants.length > 0 && answer?.kind !== "sat") {
    throw new Unmet(
      `there is no model${answer ? `: the last check-sat answered ${answer.kind}` : lastCheck ? ": its check-sat is out of date" : ""}`,
    );
  }
  if (constants.length > 0 && lastCheck && !covers(lastCheck, state))
    throw new Unmet("there are new assertions since the last check-sat");
  const variables = unknowns.filter(isUniversal);
  const model = completed(answer?.kind === "sat" ? answer.model : new Map(), constants);
  return { body: opened(formula, variables), variables, model };
}

/** Takes off the universal quantifiers that govern the whole formula, and adds their variables. */
function opened(formula: Term, variables: Variable[]): Term {
  if (isApply(formula, "=>") && formula.args.length === 2)
    return implies(formula.args[0], opened(formula.args[1], variables));
  if (formula.kind !== "binder" || formula.binder !== "forall") return formula;
  const renaming = new Map(formula.variables.map((bound) => [bound, fresh(bound.name, bound.sort)]));
  variables.push(...renaming.values());
  return opened(substitute(formula.body, renaming), variables);
}

/** By the check that every synthesized candidate faces. */
export async function decide({ variables, body, model }: Claim, execution: Execution): Promise<Verdict> {
  const { state, services, signal, deadline } = execution;
  const options = {
    ...state.options,
    ":stepwise": false,
    ":strategy": "auto",
    ":timeout": state.options[":timeout"] || DEFAULT_MILLISECONDS,
  } as const;
  const clause = substitute(solving(state)(body), model);
  const lemmas = lemmasIn(itemsOf(state.frame.assertions));
  const binding = await execution.bind(
    { ...state, options },
    freeVariables([clause, ...lemmas.map(({ formula }) => formula)]),
  );
  const problem = {
    functions: [],
    variables,
    assumptions: [],
    constraints: [clause],
    oracles: binding.oracles,
    interfaces: [],
    lemmas,
  };
  const { Verification } = await import("../../../synthesis/verification/verify.js");
  let tested: Tested | undefined;
  const attempt = new Attempt<Verdict>({
    query: "check-synth",
    options,
    solvers: services.solvers(options),
    binding,
    async solve(context) {
      const verification = new Verification([clause], new Map(), problem, {
        ...context,
        testPoints: options[":test-points"],
      });
      return (await verification.screen()) ?? verification.settle((so) => (tested = so));
    },
  });
  const verdict = (await attempt.proceed({ signal, deadline, report: () => {} })) as Verdict | Stopped;
  signal.throwIfAborted();
  if (!(verdict instanceof Stopped)) return verdict;
  return tested
    ? { kind: "tested", ...tested, calls: [] }
    : { kind: "undecided", reason: STOPS[verdict.why].reason, calls: [] };
}
