// The global `smto`, through which a cell drives the solver.
import { inspect } from "node:util";
import { post } from "../../../support/process/channel.js";
import type { Drive, Loaded, Message, Named, Request, Wire, WireAnswer } from "../hosts/protocol.js";
import { reportTouched } from "./files.js";
import { fromWire, prepare, toWire } from "./values.js";

type Reply = Request & { kind: "driven" };
type Values = Readonly<Record<string, unknown>>;

/** What `display` shows of an answer. */
export const DRAWING = Symbol.for("smto.drawing");

/** Requests go one at a time, in the order made. */
export class Driver {
  /** What the running cell has defined so far. Undefined between cells, and during an oracle's call. */
  offered?: () => Pick<Loaded, "names" | "functions">;
  /** The latest answer. */
  latest?: object;
  private queue: Promise<unknown> = Promise.resolve();
  private resume?: (reply: Reply) => void;
  private unheeded: unknown[] = [];

  readonly api = Object.freeze({
    ask: (text: string, values: Values = {}) => this.request("ask", text, values),
    add: (text: string, values: Values = {}) => this.request("add", text, values),
    /** A bit-vector, for `values`. */
    bits: (width: number, value: bigint | number) => ({ [Symbol.for("smto.bits")]: width, value: BigInt(value) }),
  });

  hear(reply: Reply): void {
    this.resume?.(reply);
  }

  /** Waits for the requests that the cell did not wait for, and throws if one of those failed. */
  async drain(): Promise<void> {
    for (let last; last !== this.queue;) await (last = this.queue);
    const failures = this.unheeded.splice(0);
    if (failures.length > 0) throw failures[0];
  }

  private request(action: Drive["action"], text: string, values: Values): PromiseLike<unknown> {
    const { offered } = this;
    if (!offered) throw new Error("Only a cell that is running can use the solver, not an oracle.");
    if (typeof text !== "string") throw new TypeError(`smto.${action} takes a string of commands`);
    const wires = Object.entries(values).map(([name, value]) => [name, toWire(value)] as const);
    // Made here, it has the caller's place in its stack.
    const failure = Object.assign(new Error(), { name: "SmtoError" });
    let isHeeded = false;
    const result = this.queue.then(async () => {
      reportTouched();
      post<Message>({ kind: "drive", action, text, values: wires, ...offered() });
      const { answer, error } = await new Promise<Reply>((resolve) => (this.resume = resolve));
      if (error !== undefined) throw Object.assign(failure, { message: error });
      const made = answer && (await answerOf(answer));
      this.latest = made;
      return made;
    });
    this.queue = result.catch((error: unknown) => isHeeded || this.unheeded.push(error));
    const heed = <K extends "then" | "catch" | "finally">(name: K): Promise<unknown>[K] =>
      ((...args: never[]) => ((isHeeded = true), Reflect.apply(result[name], result, args))) as Promise<unknown>[K];
    return { then: heed("then"), catch: heed("catch"), finally: heed("finally") } as PromiseLike<unknown>;
  }
}

async function answerOf({ facts, model, models, solution, value, text, html }: WireAnswer): Promise<object> {
  await prepare([...(model ?? []), ...(solution ?? [])].map(([, wire]) => wire).concat([value ?? null]));
  const record = (values: Named<Wire>): object =>
    Object.fromEntries(values.map(([name, wire]) => [name, fromWire(wire, {})]));
  const parts = {
    model: model && record(model),
    models: models?.map(record),
    solution: solution && record(solution),
    value: value === undefined ? value : fromWire(value, {}),
  };
  const hidden = {
    toString: { value: () => text },
    [inspect.custom]: { value: () => text },
    [DRAWING]: { value: { text, html } },
  };
  return Object.defineProperties({ ...facts, ...parts }, hidden);
}
