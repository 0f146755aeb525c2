// What a reader must know beside an answer, lest it be taken for the answer to another question.
import { count } from "../../../language/shapes.js";
import { abridge, describeCall } from "../../../oracles/describe.js";
import type { Binding } from "../../../oracles/registry.js";
import type { Span } from "../../../support/diagnostic.js";
import { textOf } from "../../../syntax/sexpr.js";
import { signatureOf } from "../../../terms/sort.js";
import { freeVariables } from "../../../terms/traverse.js";
import type { Notice, Output } from "../../outputs.js";
import { itemsOf, ofKind } from "../../state/chain.js";
import { isCheck } from "../../state/queries.js";
import type { Query, State } from "../../state/state.js";

const QUOTED_LENGTH = 40;
const MOST_CELLS = 4;

/** `before` is the state in which the query was asked. */
export function queryCaveats(query: Query, before: State): Notice[] {
  const messages = [
    isCheck(query) ? ignoredByCheck(before) : ignoredBySynthesis(before),
    contradictedStatus(query, before),
  ];
  return messages.flatMap((notice) => notice ?? []);
}

/** How many answers were asked again, and whether a claim that nothing else exists rests on rounding. */
export function oracleCaveats(bindings: readonly Binding[], output: Output | undefined): Notice[] {
  const oracles = bindings.flatMap((binding) => [...binding.oracles.values()]);
  const repeats = oracles.flatMap(({ symbol, repeats: { count: number, cause } }): Notice[] => {
    const message = `${count(number, "answer")} of ${symbol.name} ${number === 1 ? "was" : "were"} asked again, because ${cause}.`;
    return number === 0 ? [] : [{ kind: "notice", level: "info", message }];
  });
  if (!isRefutation(output)) return repeats;
  const roundings = oracles.flatMap((oracle): Notice[] => {
    const { name, sort } = oracle.symbol;
    const { parameters } = signatureOf(sort);
    const rounded =
      parameters.some(({ kind }) => kind !== "Int") && oracle.relied.find(({ inputs }) => oracle.rounds(inputs));
    if (!rounded) return [];
    const call = describeCall(name, rounded.inputs, parameters);
    return [
      warning(
        `This may rest on rounding: ${call} has an input that no double holds, and ${name} was asked about the nearest double. A function whose exact is set to true gets fractions.`,
      ),
    ];
  });
  return [...repeats, ...roundings];
}

/** For an editor that does not report deleted cells, whose assertions would otherwise stay in force unseen. */
export function unseenCaveats(query: Query, output: Output | undefined): Notice[] {
  if (!isRefutation(output) && query.outcome?.answer?.kind !== "infeasible") return [];
  const { assertions, specification } = query.at.frame;
  const stated = isCheck(query) ? itemsOf(assertions) : ofKind(itemsOf(specification), "constraint", "assume");
  const others = stated.map(({ span }) => span).filter(({ source }) => source.name !== query.command.span.source.name);
  const firsts = [...new Map(others.toReversed().map((span) => [span.source.name, span])).values()];
  if (firsts.length === 0) return [];
  const listed = firsts
    .slice(0, MOST_CELLS)
    .reverse()
    .map((span) => `${span.source.name} ${quoted(span)}`);
  const more = firsts.length > MOST_CELLS ? `, and ${count(firsts.length - MOST_CELLS, "earlier cell")}` : "";
  const advice = `This editor does not report deleted cells: %state lists them all, and %drop ${firsts[0].source.name} retracts one.`;
  return [
    { kind: "notice", level: "info", message: `In force from other cells: ${listed.join("; ")}${more}. ${advice}` },
  ];
}

function isRefutation(output: Output | undefined): boolean {
  if (output?.kind === "check-allsat") return output.answer.complete;
  if (output?.kind !== "check-sat") return false;
  return output.answer.kind === "unsat" || (output.answer.kind === "sat" && output.answer.optimal === true);
}

/** Constraints on functions that have been synthesized hold of the solutions, which check-sat does use. */
function ignoredByCheck({ frame, scope, lastSynthesis }: State): Notice | undefined {
  const stated = ofKind(itemsOf(frame.specification), "constraint", "assume");
  const met = new Set(scope.solutions.size > 0 ? itemsOf(lastSynthesis?.at.frame.specification) : []);
  const ignored = stated.filter((command) => !met.has(command));
  if (ignored.length === 0) return undefined;
  return warning(`check-sat ignores ${listed(ignored)}. A constraint is for check-synth; for check-sat, write assert.`);
}

/** Assertions that a check-sat has already seen were probably meant for it. */
function ignoredBySynthesis({ frame, scope, lastCheck }: State): Notice | undefined {
  const stated = ofKind(itemsOf(frame.assertions), "assert", "assert-soft", "minimize", "maximize");
  if (stated.length === 0) return undefined;
  const seen = new Set(itemsOf(lastCheck?.at.frame.assertions));
  const unknowns = [...freeVariables(stated.map(({ term }) => term))];
  const isSuspect =
    stated.some((it) => !seen.has(it)) || unknowns.some(({ name }) => scope.symbol(name)?.kind === "synth-fun");
  const isObjective = stated.every(({ kind }) => kind !== "assert");
  const advice = isObjective
    ? "An objective is for check-sat; here, write optimize-synth."
    : "An assert is for check-sat; for check-synth, write constraint or assume.";
  return {
    kind: "notice",
    level: isSuspect ? "warning" : "info",
    message: `check-synth ignores ${listed(stated)}. ${advice}`,
  };
}

function contradictedStatus({ outcome }: Query, { status }: State): Notice | undefined {
  const verdict = outcome?.answer?.kind;
  const positive = { sat: true, solved: true, realizable: true, unsat: false, infeasible: false, unrealizable: false };
  const [stated, found] = [status, verdict].map((word) =>
    Object.hasOwn(positive, word ?? "") ? positive[word as keyof typeof positive] : undefined,
  );
  if (stated === undefined || found === undefined || stated === found) return undefined;
  return warning(`The script states :status ${status}, but the verdict is ${verdict}.`);
}

function listed(commands: readonly { readonly span: Span }[]): string {
  const more = new Set(commands.map(({ span }) => span)).size - 1;
  return `${quoted(commands[0].span)} in ${commands[0].span.source.name}${more > 0 ? `, and ${more} more` : ""}`;
}

export function quoted(span: Span): string {
  return abridge(
    textOf({ ...span, end: Math.min(span.end, span.start + 20 * QUOTED_LENGTH) }).replace(/\s+/g, " "),
    QUOTED_LENGTH,
  );
}

function warning(message: string): Notice {
  return { kind: "notice", level: "warning", message };
}
