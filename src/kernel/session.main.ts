// The process that holds the kernel's session. See messages.ts.
import { deserialize, serialize } from "node:v8";
import { Session } from "../platform/node.js";
import { Stopped } from "../support/stop.js";
import { complete, evaluate, execute, inspect } from "./handlers.js";
import type { Report, Request, Service } from "./messages.js";
import type { Sink } from "./view.js";

/** If the process dies, only what oracles said in this last stretch is lost. */
const JOURNAL_MS = 200;

const session = new Session();
let running = new AbortController();

function send(report: Report): void {
  process.send?.(report, undefined, undefined, () => {});
}

function sendJournal(): void {
  const changes = session
    .changes()
    .map(([key, entry]) => [key, entry === undefined ? entry : serialize(entry)] as const);
  if (changes.length > 0) send({ kind: "journal", changes });
}

const sink: Sink = {
  stream: (...args) => send({ kind: "output", method: "stream", args }),
  display: (...args) => send({ kind: "output", method: "display", args }),
  update: (...args) => send({ kind: "output", method: "update", args }),
  result: (...args) => send({ kind: "output", method: "result", args }),
  fallBackOn: (update) => send({ kind: "fallback", update }),
};

type Awaitable<T> = T | Promise<T>;

const service: { [M in keyof Service]: (...args: Parameters<Service[M]>) => Awaitable<ReturnType<Service[M]>> } = {
  async restore(journal) {
    await session.restore(new Map([...journal].map(([key, entry]) => [key, deserialize(entry)])));
    session.warm();
  },
  execute: (execution) => execute(session, execution, sink, running.signal),
  evaluate: (expression) => evaluate(session, expression, running.signal),
  complete: (code, cursor) => complete(session, code, cursor),
  inspect: (code, cursor) => inspect(session, code, cursor),
  isComplete: (code) => session.isComplete(code),
};

async function serve(request: Request): Promise<void> {
  if (request.kind === "interrupt") return running.abort(new Stopped("interrupted"));
  send({ kind: "begun" });
  running = new AbortController();
  const timer = request.method === "restore" ? undefined : setInterval(sendJournal, JOURNAL_MS);
  try {
    const value: unknown = await Reflect.apply(service[request.method], undefined, request.args);
    sendJournal();
    send({ kind: "return", value });
  } catch (error) {
    send({ kind: "throw", error });
  } finally {
    clearInterval(timer);
  }
}

process.on("message", (request: Request) => void serve(request));
process.on("disconnect", () => {
  running.abort(new Stopped("interrupted"));
  void session.close().finally(() => process.exit());
});
// Some front ends interrupt by signalling the whole process group. The kernel passes that on as a message.
process.on("SIGINT", () => {});
process.on("unhandledRejection", (error) => error instanceof Stopped || console.error(error));
