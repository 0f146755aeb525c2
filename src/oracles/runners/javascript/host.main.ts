// The process in which JavaScript, TypeScript or mathjs code runs.
import { AsyncLocalStorage } from "node:async_hooks";
import { post, serve } from "../../../support/process/channel.js";
import { killGroup } from "../../../support/process/group.js";
import type { Calls, Description, Load, Loaded, Message, Outcome, Request, Text } from "../hosts/protocol.js";
import { literalsOf, snapshotOf } from "./analysis/reach.js";
import { captureOutput, showValue } from "./display.js";
import { Driver } from "./driver.js";
import { thrownOf } from "./errors.js";
import { reportTouched, watchFiles } from "./files.js";
import type { Exports, Instance, Interpreter } from "./interpreter.js";
import { installHooks } from "./modules/graph.js";
import { fromWire, prepare, toWire } from "./values.js";

type Implementation = ((...args: unknown[]) => unknown) & { exact?: unknown; native?: unknown; version?: unknown };

const instances = new Map<number, Instance>();
const names = new Map<number, string>();
const driver = new Driver();
/** The request on whose behalf code runs, so that what it throws later is laid at the right door. */
const origin = new AsyncLocalStorage<{ isOpen: boolean }>();
let cancel = (): void => {};

async function interpreterOf({ language }: Text): Promise<Interpreter> {
  return language === "math"
    ? (await import("./math.js")).mathematics
    : (await import("./modules/ecmascript.js")).ecmascript;
}

async function load(request: Load): Promise<Loaded> {
  const { id, records } = request;
  const interpreter = await interpreterOf(request);
  const imports = new Map(request.imports.map(([name, from]) => [name, instances.get(from) as Instance]));
  const scope: Exports = new Map([...imports].map(([name, from]) => [name, from.exports().get(name)]));
  for (const [name, entries] of records) {
    await prepare(entries.map(([, wire]) => wire));
    scope.set(name, Object.fromEntries(entries.map(([key, wire]) => [key, fromWire(wire, interpreter.numbers)])));
  }
  const instance: Instance = { interpreter, outline: request.outline, imports, exports: () => new Map() };
  const offered = (): Pick<Loaded, "names" | "functions"> => {
    const exports = [...instance.exports()];
    return {
      names: exports.map(([name]) => name),
      functions: exports.flatMap(([name, it]) => (typeof it === "function" ? name : [])),
    };
  };
  names.set(id, request.name);
  instances.set(id, instance);
  [driver.offered, driver.latest] = [offered, undefined];
  try {
    const files = await interpreter.run(request, instance, scope).finally(() => driver.drain());
    if (driver.latest && /^await smto \. ask \(/.test(request.outline.statements.at(-1)?.text ?? ""))
      showValue(driver.latest);
    return { ...offered(), files, importsLocal: files.length > 0 };
  } finally {
    driver.offered = undefined;
  }
}

function describe({ id, name, snapshot }: Request & { kind: "describe" }): Description | null {
  const instance = instances.get(id) as Instance;
  const implementation = instance.exports().get(name) as Implementation;
  if (typeof implementation !== "function") return null;
  const { exact, native, version } = implementation;
  return {
    exact: Boolean(exact),
    native: Boolean(native),
    version: version === undefined || version === null ? undefined : JSON.stringify(toWire(version)),
    lanes: 1,
    literals: literalsOf(name, instance, implementation).map(toWire),
    snapshot: snapshot && version === undefined ? snapshotOf(name, instance) : undefined,
  };
}

async function call({ id, name, batch, slice, delay }: Calls): Promise<void> {
  const { interpreter, exports } = instances.get(id) as Instance;
  const implementation = exports().get(name) as Implementation;
  const numbers = { ...interpreter.numbers, exact: Boolean(implementation.exact) };
  await prepare(batch[0]);
  const cancelled = new Promise<void>((resolve) => (cancel = resolve));
  let outcomes: Outcome[] = [];
  let sent = performance.now();
  const end = sent + slice;
  for (const inputs of batch) {
    try {
      const returned = implementation(...inputs.map((input) => fromWire(input, numbers)));
      const result = isThenable(returned)
        ? await Promise.race([returned.then((value) => [value]), cancelled])
        : [returned];
      if (!result) break;
      outcomes.push(interpreter.toWire(result[0]));
    } catch (error) {
      outcomes.push({ thrown: thrownOf(error, names) });
    }
    const now = performance.now();
    if (now >= end) break;
    if (now - sent < delay) continue;
    post<Message>({ kind: "outcomes", outcomes });
    [outcomes, sent] = [[], now];
  }
  if (outcomes.length > 0) post<Message>({ kind: "outcomes", outcomes });
}

function isThenable(result: unknown): result is PromiseLike<unknown> {
  return typeof result === "object" && result !== null && "then" in result && typeof result.then === "function";
}

async function answer(request: Request): Promise<unknown> {
  if (request.kind === "outline") return (await interpreterOf(request)).outline(request);
  if (request.kind === "load") return load(request);
  if (request.kind === "describe") return describe(request);
  const { offered } = driver;
  driver.offered = undefined;
  return call(request as Calls).finally(() => (driver.offered = offered));
}

async function receive(request: Request): Promise<void> {
  if (request.kind === "driven") return driver.hear(request);
  if (request.kind === "cancel") return cancel();
  const token = { isOpen: true };
  const reply = await origin.run(token, answer, request).then(
    (result): Message => ({ kind: "done", result }),
    (error: unknown): Message => ({ kind: "failed", thrown: thrownOf(error, names) }),
  );
  token.isOpen = false;
  reportTouched();
  post(reply);
}

/** What is thrown by a timer of the request in progress would leave that request waiting for ever. Anything else is a stray. */
function onUncaught(error: unknown): void {
  const { message, trace } = thrownOf(error, names);
  process.stderr.write(`Uncaught ${message}\n${trace ? `${trace}\n` : ""}`);
  if (origin.getStore()?.isOpen) process.exit(1);
}

installHooks();
captureOutput();
watchFiles();
Object.assign(globalThis, { smto: driver.api });
process.on("uncaughtException", onUncaught);
process.on("unhandledRejection", (error) => origin.exit(onUncaught, error));
serve<Request>(receive, () => {
  killGroup(process.pid);
  process.exit();
});
