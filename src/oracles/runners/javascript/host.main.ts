// The process in which JavaScript, TypeScript and mathjs code runs.
import { register } from "node:module";
import { pathToFileURL } from "node:url";
import { programPath } from "../../../support/paths.js";
import { post, serve } from "../../../support/process/channel.js";
import { killGroup } from "../../../support/process/group.js";
import type { Calls, Environment, Loaded, Message, Outcome, Request, Text } from "../hosts/protocol.js";
import { captureOutput } from "./display.js";
import { thrownOf } from "./errors.js";
import type { Exports, Interpreter } from "./interpreter.js";
import { fromWire, prepare } from "./values.js";

type Implementation = ((...args: unknown[]) => unknown) & { exact?: boolean };

const modules = new Map<number, { exports: Exports; interpreter: Interpreter }>();
const names = new Map<number, string>();

async function interpreterOf({ language }: Text): Promise<Interpreter> {
  return language === "math" ? (await import("./math.js")).mathematics : (await import("./module.js")).ecmascript;
}

async function load(request: Text & Environment & { readonly id: number }): Promise<Loaded> {
  const { id, imports, records } = request;
  const interpreter = await interpreterOf(request);
  const scope: Exports = new Map(imports.map(([name, from]) => [name, modules.get(from)?.exports.get(name)]));
  for (const [name, entries] of records) {
    await prepare(entries.map(([, wire]) => wire));
    scope.set(name, Object.fromEntries(entries.map(([key, wire]) => [key, fromWire(wire, interpreter.numbers)])));
  }
  names.set(id, request.name);
  const { exports, functions, files } = await interpreter.run(request, id, scope);
  modules.set(id, { exports, interpreter });
  return { names: [...exports.keys()], functions, files };
}

async function call({ id, name, batch, slice, delay }: Calls): Promise<void> {
  const module = modules.get(id);
  if (!module) throw new Error(`${name} has not been loaded`);
  const implementation = module.exports.get(name) as Implementation;
  const numbers = { ...module.interpreter.numbers, exact: implementation.exact };
  await prepare(batch[0]);
  let outcomes: Outcome[] = [];
  let sent = performance.now();
  const end = sent + slice;
  for (const inputs of batch) {
    try {
      const result = implementation(...inputs.map((input) => fromWire(input, numbers)));
      outcomes.push(module.interpreter.toWire(isThenable(result) ? await result : result));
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

function isThenable(result: unknown): boolean {
  return typeof result === "object" && result !== null && "then" in result;
}

async function answer(request: Request): Promise<unknown> {
  switch (request.kind) {
    case "outline":
      return (await interpreterOf(request)).outline(request);
    case "load":
      return load(request);
    case "calls":
      return call(request);
  }
}

function receive(request: Request): void {
  answer(request).then(
    (result) => post<Message>({ kind: "done", result }),
    (error: unknown) => post<Message>({ kind: "failed", thrown: thrownOf(error, names) }),
  );
}

register(pathToFileURL(programPath("hooks")), { data: { parent: process.ppid } });
captureOutput();
serve(receive, () => {
  killGroup(process.pid);
  process.exit();
});
