// Which engines run, and when. To add one, give it an entry here.
import { withBuiltin } from "../solver/builtin/solvers.js";
import { Diagnostic } from "../support/diagnostic.js";
import { abortable, race, within } from "../support/stop.js";
import { singleInvocation } from "./engines/arithmetic/engine.js";
import { linearTemplates } from "./engines/arithmetic/templates.js";
import { constants } from "./engines/constants/engine.js";
import type { Engine } from "./engines/engine.js";
import { enumeration, plainEnumeration } from "./engines/enumeration/engines.js";
import { byExample, textPrograms } from "./engines/examples/engine.js";
import { external } from "./engines/external/engine.js";
import {
  headStartForInvariants,
  houdiniAlone,
  iceAlone,
  invariants,
  spacerAlone,
} from "./engines/invariants/engine.js";
import { headStartForRules, piecewiseFitting } from "./engines/piecewise/engine.js";
import { withExceptions } from "./engines/piecewise/exceptions.js";
import { wordFitting } from "./engines/piecewise/words.js";
import { withoutDefinedFunctions } from "./engines/reductions/definitions.js";
import { withoutRecords } from "./engines/reductions/records.js";
import { byReduction } from "./engines/reductions/reduction.js";
import { synthesizeModuloOracles } from "./loop.js";
import type { SynthesisAnswer, SynthesisContext, SynthesisProblem } from "./problem.js";
import { judgesCandidate } from "./specification.js";

const KNOBS = {
  /** Milliseconds that other engines get to do better, when only a test vouches for a candidate and no black box is the cause. */
  grace: 2000,
  /** Milliseconds after which Z3 is started in the background. A search that lasts so long is likely to end in a hard proof. */
  warm: 250,
};

interface Entry {
  readonly engine: Engine;
  /** The strategies that use it. With none, it runs only when `:engine` names it. */
  readonly under: readonly SynthesisContext["strategy"][];
  /** For how many milliseconds the engines below it wait. Infinity: until it has given up. */
  readonly headStart: number | ((problem: SynthesisProblem) => number);
  /** In a race it waits for so many milliseconds more, since the others' answers tend to be smaller. */
  readonly delay?: number;
  /** It tries so little of the grammar that its reason for giving up is shown only if there is no other. */
  readonly narrow?: boolean;
}

interface Entrant {
  readonly headStart: number;
  run(signal: AbortSignal): Promise<SynthesisAnswer | undefined>;
}

/** Most specialised first. An engine takes part if the problem is of its shape. */
const entries: readonly Entry[] = [
  { engine: external, under: ["auto", "textbook"], headStart: Infinity },
  { engine: constants, under: ["auto", "textbook"], headStart: Infinity },
  { engine: byExample(enumeration), under: ["auto"], headStart: Infinity, narrow: true },
  { engine: singleInvocation, under: ["auto"], headStart: 5000 },
  { engine: byReduction("records", withoutRecords, runPortfolio), under: ["auto"], headStart: 2000, narrow: true },
  { engine: invariants, under: ["auto"], headStart: headStartForInvariants },
  { engine: spacerAlone, under: [], headStart: 0 },
  { engine: houdiniAlone, under: [], headStart: 0 },
  { engine: iceAlone, under: [], headStart: 0 },
  { engine: piecewiseFitting, under: ["auto"], headStart: headStartForRules, narrow: true },
  { engine: textPrograms, under: ["auto"], headStart: 1000, narrow: true },
  { engine: withExceptions(enumeration), under: ["auto"], headStart: 0 },
  { engine: linearTemplates, under: ["auto"], headStart: 0, narrow: true },
  { engine: wordFitting, under: ["auto"], delay: 2000, headStart: 0, narrow: true },
  {
    engine: byReduction("definitions", withoutDefinedFunctions, runPortfolio),
    under: ["auto"],
    delay: 1000,
    headStart: 0,
    narrow: true,
  },
  { engine: plainEnumeration, under: ["textbook"], headStart: 0 },
];

export const engineNames: readonly string[] = entries.map(({ engine }) => engine.name);

/** Runs Algorithm 2 once for each engine that fits, and yields the first answer that settles the problem. */
export async function runPortfolio(problem: SynthesisProblem, context: SynthesisContext): Promise<SynthesisAnswer> {
  // Interfaces may keep state, and oracles that judge candidates are costly: they should hear from one engine at a time.
  const inTurn =
    context.stepwise ||
    context.strategy === "textbook" ||
    problem.interfaces.length > 0 ||
    (problem.oracles.size > 0 && judgesCandidate(problem.constraints, problem));
  const unsettled: SynthesisAnswer[] = [];
  const racing: Promise<unknown>[] = [];

  const solvers = context.strategy === "auto" ? withBuiltin(context.solvers) : context.solvers;
  const entrants = chosen(context).map(({ engine, headStart, delay = 0, narrow }) => ({
    headStart: inTurn ? Infinity : typeof headStart === "number" ? headStart : headStart(problem),
    async run(signal: AbortSignal): Promise<SynthesisAnswer | undefined> {
      if (delay > 0) await within(delay, signal, (wait) => abortable(Promise.allSettled(racing), wait));
      const running = runEngine(engine, problem, { ...context, solvers, signal });
      racing.push(running);
      const answer = await running;
      if (answer && narrow) unsettled.unshift(answer);
      else if (answer) unsettled.push(answer);
      if (answer?.kind === "tested" && !inTurn && problem.oracles.size === 0) {
        await within(Math.min(KNOBS.grace, (context.deadline - performance.now()) / 2), signal, forever);
      }
      return answer?.kind === "fail" ? undefined : answer;
    },
  }));
  const proves = problem.variables.length > 0 && problem.oracles.size === 0;
  const warming = proves ? setTimeout(() => solvers.warm(), KNOBS.warm) : undefined;
  const answer = await staggered(entrants, context.signal).finally(() => clearTimeout(warming));
  return answer ?? unsettled.at(-1) ?? noEngine(context);
}

/** Races the entrants. Each starts when the one before it has used up its head start, or has given up. */
function staggered([first, ...rest]: readonly Entrant[], parent: AbortSignal): Promise<SynthesisAnswer | undefined> {
  if (rest.length === 0) return first.run(parent);
  let running: Promise<SynthesisAnswer | undefined>;
  return race(parent, [
    (signal) => (running = first.run(signal)),
    async (signal) =>
      (await within(first.headStart, signal, (wait) => abortable(running, wait))) ?? staggered(rest, signal),
  ]);
}

function forever(signal: AbortSignal): Promise<never> {
  return abortable(new Promise(() => {}), signal);
}

function chosen({ engine: name, strategy }: SynthesisContext): Entry[] {
  const fitting = entries.filter(({ engine, under }) => (name ? engine.name === name : under.includes(strategy)));
  if (!name || fitting.length > 0) return fitting;
  throw new Diagnostic("unknown-engine", `there is no engine called "${name}"`, {
    hint: `There are: ${engineNames.join(", ")}.`,
  });
}

async function runEngine(
  engine: Engine,
  problem: SynthesisProblem,
  context: SynthesisContext,
): Promise<SynthesisAnswer | undefined> {
  context.signal.throwIfAborted();
  // Syntactic oracles add nothing to the specification. What they say reaches an engine as advice.
  const interfaces = problem.interfaces.filter(({ generates }) => generates !== "advice");
  const synthesizer = engine.start({ ...problem, interfaces }, context);
  try {
    return synthesizer && (await synthesizeModuloOracles(problem, engine.name, synthesizer, context));
  } finally {
    synthesizer?.close();
  }
}

function noEngine({ engine }: SynthesisContext): SynthesisAnswer {
  if (!engine) return { kind: "fail", reason: "no engine handles a problem of this shape" };
  return {
    kind: "fail",
    reason: `the engine "${engine}" does not handle a problem of this shape`,
    hint: "Leave :engine unset.",
  };
}
