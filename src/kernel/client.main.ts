// The process behind Python's `smto.Session`. Messages are lines of JSON on the standard streams, in the hosts' protocol
// with the roles turned round: the client drives the solver, and serves the calls of its own functions meanwhile.
import { deserialize, serialize } from "node:v8";
import { Registry } from "../oracles/registry.js";
import { Caller } from "../oracles/runners/hosts/client.js";
import { Connection, type Listener } from "../oracles/runners/hosts/connection.js";
import { replyTo } from "../oracles/runners/hosts/driving.js";
import type { Drive, Message } from "../oracles/runners/hosts/protocol.js";
import { nodePlatform } from "../platform/node.js";
import type { CellEvent } from "../session/outputs.js";
import { Session } from "../session/session.js";
import { writeAll } from "../support/process/blocking.js";
import { readLines } from "../support/process/channel.js";
import { Stopped } from "../support/stop.js";
import { execute } from "./handlers.js";
import { CellView, type Sink } from "./view.js";

/** The fields after `values` come from a client inside IPython. */
interface ClientDrive extends Pick<Drive, "text" | "values"> {
  readonly kind: "drive";
  readonly action: Drive["action"] | "cell";
  readonly id?: string;
  readonly count?: number;
  readonly deleted?: readonly string[];
  readonly lastCell?: string;
  /** It can show rich outputs, and update them. */
  readonly live?: boolean;
}

type ClientMessage =
  | ClientDrive
  | Exclude<Message, { kind: "drive" }>
  | { readonly kind: "restore"; readonly journal: readonly (readonly [string, string])[] };

let listener: Listener;
let running = new AbortController();

const connection = new Connection(
  (given) => {
    listener = given;
    const never = new Promise<never>(() => {});
    return { alive: true, ended: never, send, waitFor: (result) => result, cancel() {}, kill() {} };
  },
  () => {},
);
const caller = new Caller(connection);
const session = new Session({}, { ...nodePlatform, openOracles: (options) => new Registry({ ...options, caller }) });

function send(message: object): void {
  writeAll(1, `${JSON.stringify(message)}\n`);
}

function output(method: string): (...args: unknown[]) => void {
  return (...args) => send({ kind: "output", method, args });
}

const [stream, display, update, remark] = ["stream", "display", "update", "remark"].map(output);
const sink: Sink = { stream, display, update, result: (bundle) => display(bundle), fallBackOn() {} };

async function drive(request: ClientDrive, signal: AbortSignal): Promise<object> {
  const { action, text, id, count, deleted = [], live } = request;
  caller.lastCell = request.lastCell;
  if (action === "cell") {
    const execution = {
      code: text,
      count: count ?? 0,
      storeHistory: true,
      silent: false,
      updates: "shown",
      cellId: id,
      deletedCells: deleted,
      hidesDeletions: false,
    } as const;
    return { kind: "driven", failure: (await execute(session, execution, sink, signal)).failure };
  }
  const view = new CellView(sink);
  const onEvent = (event: CellEvent): void => {
    if (event.kind === "progress" || "run" in event.output) return view.show(event);
    if (event.output.kind === "notice") remark(event.output.message);
    else if (event.output.kind !== "error") view.show(event);
  };
  const cell = { id, deleted, signal, onEvent, name: count === undefined ? `smto.${action}` : `In[${count}]` };
  const reply = await (action === "ask" ? session.ask(request, cell, live) : session.add(request, cell));
  view.close();
  return replyTo(reply, connection.lend);
}

async function receive(message: ClientMessage): Promise<void> {
  if (message.kind === "interrupt") return running.abort(new Stopped("interrupted"));
  if (message.kind === "restore") {
    session.warm();
    return session.restore(
      new Map(message.journal.map(([key, entry]) => [key, deserialize(Buffer.from(entry, "base64"))])),
    );
  }
  if (message.kind !== "drive") return listener.onMessage(message);
  running = new AbortController();
  const reply = await drive(message, running.signal);
  await caller.endRequest();
  const changes = session.changes().map(([key, entry]) => [key, entry ? serialize(entry).toString("base64") : null]);
  if (changes.length > 0) send({ kind: "journal", changes });
  send(reply);
}

readLines(process.stdin, (line) => void receive(JSON.parse(line) as ClientMessage));
// Solvers and hosts end by themselves when this process does.
process.stdin.on("close", () => process.exit());
process.on("unhandledRejection", (error) => error instanceof Stopped || console.error(error));
