// One batch of calls over a connection.
import type { Sort } from "../../../terms/sort.js";
import type { SourceLiteral } from "../../oracle.js";
import type { Shape } from "../provider.js";
import { Fault, mapReplies, SLICE, type Job, type Runner } from "../runner.js";
import { replyOf, toWire } from "../values/marshal.js";
import { isStructure } from "../values/structures.js";
import type { Connection } from "./connection.js";
import type { Description, Outcome, Thrown, Wire } from "./protocol.js";

/** Outcomes of a batch up to this size are sent one by one. */
const SMALL_BATCH = 64;

export interface Callee {
  readonly id: number;
  readonly name: string;
  readonly description: Description;
  /** It has taken a process down. Its outcomes are then sent one by one, to tell which call does it. */
  isSuspect?: boolean;
  faultOf(thrown: Thrown): Fault;
}

/** `run` gets its turn at a connection, and then calls `sendCalls`. */
export function hostRunner<T>(
  { exact, native, lanes, literals }: Description,
  shape: Shape<T>,
  run: (job: Job<Wire>) => Promise<void>,
  nativeHint?: string,
): Runner<T> {
  const getsText = !native && shape.inputs.some((sort: Sort) => isStructure(sort));
  const traits = { literals: literals.map(literalOf), takesDoubles: !exact, advice: getsText ? nativeHint : undefined };
  return mapReplies({ lanes, run, traits }, (wire) => shape.read(replyOf(wire, native ? shape.outputs : undefined)));
}

/** Yields the fault that cut the batch short, if one did. */
export async function sendCalls(
  connection: Connection,
  callee: Callee,
  job: Job<Wire>,
  gentle: boolean,
): Promise<Fault | undefined> {
  const { id, name, description } = callee;
  job.begin();
  const delay = job.batch.length <= SMALL_BATCH || callee.isSuspect ? 0 : 1;
  const batch = job.batch.map((inputs) => inputs.map((input) => toWire(input, connection.lend, description.native)));
  const answered = new Uint8Array(batch.length);
  let next = 0;
  const onOutcomes = (outcomes: readonly Outcome[], first = next): void => {
    next = first;
    for (const outcome of outcomes) {
      answered[next] = 1;
      job.report(next++, isThrown(outcome) ? callee.faultOf(outcome.thrown) : outcome);
    }
  };
  const request = { kind: "calls", id, name, batch, slice: SLICE, delay } as const;
  const answer = await connection.exchange(request, { ...job, gentle, onOutcomes });
  const fault = answer instanceof Fault ? answer : answer.thrown && callee.faultOf(answer.thrown);
  const unanswered = answered.indexOf(0);
  if (fault && unanswered >= 0 && delay === 0) job.report(unanswered, fault);
  else if (fault) callee.isSuspect = true;
  return answer instanceof Fault ? answer : undefined;
}

function isThrown(outcome: Outcome): outcome is Exclude<Outcome, Wire> {
  return typeof outcome === "object" && outcome !== null && "thrown" in outcome;
}

function literalOf(wire: Wire): SourceLiteral {
  if (typeof wire === "string") return wire;
  if (typeof wire === "number") return BigInt(wire);
  const { integer, float } = wire as { integer?: string; float?: string };
  return integer === undefined ? Number(float) : BigInt(integer);
}
