// What `smto.ask` and `smto.add` do, for a cell of code and for a calling program alike.
import type { DriveReply } from "../../oracles/code.js";
import type { Drive, Named } from "../../oracles/runners/hosts/protocol.js";
import { Diagnostic, positionOf, type Source } from "../../support/diagnostic.js";
import { Stopped } from "../../support/stop.js";
import { read } from "../../syntax/reader.js";
import { headOf } from "../../syntax/sexpr.js";
import { type Substitution, type Term } from "../../terms/term.js";
import { withDefaults } from "../../terms/values/values.js";
import type { Commands } from "../cells/contribution.js";
import { runCommands } from "../commands/script.js";
import { Execution } from "../execution.js";
import { faultOf } from "../fault.js";
import type { CellEvent, Output } from "../outputs.js";
import type { Services } from "../services.js";
import { sortOfConstant, withConstant } from "../state/constants.js";
import { declaredIn } from "../state/problems.js";
import type { State } from "../state/state.js";

export type Request = Pick<Drive, "text" | "values">;

/** A query that takes longer is shown as it runs, as one in a cell is. */
const UNSEEN_MILLISECONDS = 1000;
const QUESTION = /^(check-|get-|optimize-synth$|expect$|eval$|simplify$)/;

/** The part that `smto.add` gives a cell. Throws if the text asks something. */
export function additionOf({ text, values }: Request, { scope }: State, { registry }: Services): Commands {
  const source: Source = { name: "smto.add", text };
  for (const form of read(source)) {
    if (!QUESTION.test(headOf(form) ?? "") || scope.symbol(headOf(form) as string)) continue;
    throw new Diagnostic("bad-request", "smto.add gives no answers.", { span: form, hint: "Put this to smto.ask." });
  }
  const constants = new Map(values.map(([name, value]) => [name, registry.constant(name, value, scope)]));
  return { kind: "commands", source, outcomes: [], constants };
}

/**
 * Runs the text on top of `state`, and keeps nothing but what the oracles say. `shows` chooses what `outer` displays
 * meanwhile; without an output, it is asked about a running query.
 */
export async function answerTo(
  { text, values }: Request,
  state: State,
  outer: Execution,
  signal: AbortSignal,
  shows: (output?: Output) => boolean,
): Promise<DriveReply> {
  const { services } = outer;
  const source: Source = { name: "smto.ask", text };
  const started = performance.now();
  let isLive = false;
  const onEvent = (event: CellEvent): void => {
    if (event.kind === "progress") {
      isLive ||= performance.now() - started > UNSEEN_MILLISECONDS && shows();
      if (isLive) outer.report(event);
    } else if ("run" in event.output) {
      const { run } = event.output;
      // The answer draws itself if the code wants that. An interrupt leaves it no chance to.
      if (isLive && signal.aborted) outer.emit(event.output);
      else if (isLive) outer.report({ kind: "progress", isLast: true, snapshot: () => run });
      isLive = false;
    } else if (event.output.kind === "notice" && shows(event.output)) outer.emit(event.output);
  };
  const execution = new Execution(services, outer.position, { deadline: outer.deadline, onEvent }, signal);
  const { listener } = services;
  services.listener = (output) => shows(output) && listener?.(output);
  try {
    execution.state = { ...state, options: { ...state.options, ":stepwise": false } };
    for (const [name, value] of values) {
      const { scope } = execution.state;
      const term = services.registry.constant(name, value, scope, sortOfConstant(name, scope));
      execution.state = withConstant(execution.state, name, term, { source, start: 0, end: 0 });
    }
    await runCommands(execution, source);
    return { answer: answerOf(execution) };
  } catch (error) {
    return refusalOf(
      error instanceof Stopped ? new Diagnostic("limit", `It was stopped: ${error.why}.`) : error,
      execution,
    );
  } finally {
    services.listener = listener;
  }
}

export function refusalOf(error: unknown, execution?: Execution): DriveReply {
  const { message, hint, detail, span } = faultOf(error, execution?.at);
  const { line, column } = span ? positionOf(span) : { line: 0, column: 0 };
  const place = span && span.end > 0 ? ` (line ${line}, column ${column} of ${span.source.name})` : "";
  return { error: [message + place, detail, hint].filter(Boolean).join("\n") };
}

/** The last query's answer, which may be from a cell above, and the value of the last term after it. */
function answerOf({ outputs, state, services }: Execution): DriveReply["answer"] {
  const last = outputs.findLastIndex((output) => "run" in output);
  const results = outputs.slice(Math.max(last, 0)).filter(({ kind }) => kind !== "notice");
  const [query] = results;
  const { text, html } = services.platform.draw(results);
  const value = results.findLast((output) => output.kind === "term")?.term;
  if (query?.kind === "check-allsat") {
    const { kind, headings, rows, complete, reason } = query.answer;
    const models = rows.map((values): Named<Term> => values.map((value, i) => [headings[i], value]));
    return { facts: { verdict: kind, complete, reason, calls: query.run.calls }, models, value, text, html };
  }
  const answer = state.lastQuery?.outcome?.answer;
  if (!answer) return { facts: {}, value, text, html };
  const facts = {
    verdict: answer.kind,
    reason: "reason" in answer ? answer.reason : undefined,
    optimal: "optimal" in answer ? answer.optimal : undefined,
    tested: answer.kind === "tested" ? answer.inputs : undefined,
    calls: query && "run" in query ? query.run.calls : 0,
  };
  const at = state.lastCheck?.at ?? state;
  const model = answer.kind === "sat" ? named(withDefaults(answer.model, declaredIn(at, answer.model))) : undefined;
  return { facts, model, solution: "solution" in answer ? named(answer.solution) : undefined, value, text, html };
}

function named(values: Substitution): Named<Term> {
  return [...values].map(([{ name }, value]) => [name, value]);
}
