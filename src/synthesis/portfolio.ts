// Which engines run, and when. To add one, give it an entry here.
import { Diagnostic } from "../support/diagnostic.js";
import { abortable, race, within } from "../support/stop.js";
import { singleInvocation } from "./engines/arithmetic/engine.js";
import { linearTemplates } from "./engines/arithmetic/templates.js";
import { constants } from "./engines/constants/engine.js";
import type { Engine } from "./engines/engine.js";
import { enumeration, plainEnumeration } from "./engines/enumeration/engines.js";
import { external } from "./engines/external/engine.js";
import {
  headStartForInvariants,
  houdiniAlone,
  iceAlone,
  invariants,
  spacerAlone,
} from "./engines/invariants/engine.js";
import { synthesizeModuloOracles } from "./loop.js";
import type { SynthesisAnswer, SynthesisContext, SynthesisProblem } from "./problem.js";
import { judgesCandidate } from "./specification.js";

interface Entry {
  readonly engine: Engine;
  /** The strategies that use it. With none, it runs only when `:engine` names it. */
  readonly under: readonly SynthesisContext["strategy"][];
  /** For how many milliseconds the engines below it wait. Infinity: until it has given up. */
  readonly headStart: number | ((problem: SynthesisProblem) => number);
}

interface Lane {
  readonly headStart: number;
  run(signal: AbortSignal): Promise<SynthesisAnswer | undefined>;
}

/** Most specialised first. An engine takes part if the problem is of its shape. */
const entries: readonly Entry[] = [
  { engine: external, under: ["auto", "textbook"], headStart: Infinity },
  { engine: constants, under: ["auto", "textbook"], headStart: Infinity },
  { engine: singleInvocation, under: ["auto"], headStart: 5000 },
  { engine: invariants, under: ["auto"], headStart: headStartForInvariants },
  { engine: spacerAlone, under: [], headStart: 0 },
  { engine: houdiniAlone, under: [], headStart: 0 },
  { engine: iceAlone, under: [], headStart: 0 },
  { engine: enumeration, under: ["auto"], headStart: 0 },
  { engine: linearTemplates, under: ["auto"], headStart: 0 },
  { engine: plainEnumeration, under: ["textbook"], headStart: 0 },
];

/** When only a test vouches for a candidate and no black box is the cause, other engines get this long to do better. */
const GRACE_MILLISECONDS = 2000;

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

  const lanes = chosen(context).map(({ engine, headStart }) => ({
    headStart: inTurn ? Infinity : typeof headStart === "number" ? headStart : headStart(problem),
    async run(signal: AbortSignal): Promise<SynthesisAnswer | undefined> {
      const answer = await runEngine(engine, problem, { ...context, signal });
      // That no template fits says less than any other engine's reason for giving up.
      if (answer && engine === linearTemplates) unsettled.unshift(answer);
      else if (answer) unsettled.push(answer);
      if (answer?.kind === "tested" && !inTurn && problem.oracles.size === 0) {
        await within(Math.min(GRACE_MILLISECONDS, (context.deadline - performance.now()) / 2), signal, forever);
      }
      return answer?.kind === "fail" ? undefined : answer;
    },
  }));
  return (await staggered(lanes, context.signal)) ?? unsettled.at(-1) ?? noEngine(context);
}

/** Races the lanes. Each starts when the one before it has used up its head start, or has given up. */
function staggered([first, ...rest]: readonly Lane[], parent: AbortSignal): Promise<SynthesisAnswer | undefined> {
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
  const synthesizer = engine.start(problem, context);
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
