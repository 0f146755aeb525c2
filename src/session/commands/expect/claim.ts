// What an expected formula says of the last model or solution, and whether that is so.
import { expandMacros } from "../../../language/terms/macros.js";
import { Stopped } from "../../../support/stop.js";
import type { Tested } from "../../../synthesis/problem.js";
import type { Verdict } from "../../../synthesis/verification/verify.js";
import { implies } from "../../../terms/build.js";
import { fresh, isApply, type Substitution, type Term, type Variable } from "../../../terms/term.js";
import { freeVariables, substitute } from "../../../terms/traverse.js";
import { withDefaults } from "../../../terms/values/values.js";
import type { Execution } from "../../execution.js";
import { itemsOf, startsWith } from "../../state/chain.js";
import { lemmasIn, requireSolved, solving } from "../../state/problems.js";
import { covers, isCheck } from "../../state/queries.js";
import type { Query } from "../../state/state.js";
import { Attempt } from "../attempt.js";
import { STOPS } from "../started.js";
import { lostAnswer } from "./exercise.js";

/** A claim gets this long, unless `:timeout` says otherwise. A check must end. */
const DEFAULT_MILLISECONDS = 20_000;

/** A formula as ∀ variables. body, with the model's values for its other unknowns. */
export interface Claim {
  readonly variables: readonly Variable[];
  readonly body: Term;
  /** The body with its defined names, as it was written. */
  readonly written: Term;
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
export function claimOf(stated: Term, execution: Execution): Claim {
  const formula = expandMacros(stated);
  const { state } = execution;
  const { scope, lastCheck, lastSynthesis, lastQuery } = state;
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
  if (constants.length > 0 && lastCheck) requireCurrent(lastCheck, execution);
  if (lastSynthesis && symbols.some((symbol) => scope.solutions.has(symbol))) requireCurrent(lastSynthesis, execution);
  const newer = constants.find(({ name }) => scope.symbol(name) !== lastCheck?.at.scope.symbol(name));
  if (newer) throw new Unmet(`there is no model of ${newer.name}: it was declared after the last check-sat`);
  const variables = unknowns.filter(isUniversal);
  const model = withDefaults(answer?.kind === "sat" ? answer.model : new Map(), constants);
  const written = opened(stated, variables);
  return { body: expandMacros(written), written, variables, model };
}

/** The answer to an earlier question earns nothing. */
export function requireCurrent(query: Query, execution: Execution): void {
  const { state } = execution;
  const lost = lostAnswer(execution);
  if (lost) throw new Unmet(lost);
  if (isCheck(query) && !covers(query, state)) throw new Unmet("there are new assertions since the last check-sat");
  if (!isCheck(query) && !startsWith(query.at.frame.specification, state.frame.specification))
    throw new Unmet("the specification has changed since the last check-synth");
}

/** Takes off the universal quantifiers that govern the whole formula, and adds their variables. */
function opened(formula: Term, variables: Variable[]): Term {
  if (isApply(formula, "=>") && formula.args.length === 2)
    return implies(formula.args[0], opened(formula.args[1], variables));
  const meant = formula.kind === "binder" ? formula : expandMacros(formula);
  if (meant.kind !== "binder" || meant.binder !== "forall") return formula;
  const renaming = new Map(meant.variables.map((bound) => [bound, fresh(bound.name, bound.sort)]));
  variables.push(...renaming.values());
  return opened(substitute(meant.body, renaming), variables);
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
