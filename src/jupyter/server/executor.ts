import { Stopped } from "../../support/stop.js";
import type { Failure, Interpreter, Updates } from "../interpreter.js";
import { asObject, asString, type JsonObject } from "../protocol/json.js";
import type { Message } from "../protocol/wire.js";
import { errorReply, failureOf } from "./errors.js";
import { History } from "./history.js";
import { Layout } from "./layout.js";
import { CellOutput } from "./output.js";
import type { Sockets } from "./sockets.js";

/** Carries out execute requests, one at a time, and keeps their count and history. */
export class Executor {
  readonly history = new History();
  private readonly layout = new Layout();
  private count = 0;
  private running?: AbortController;

  constructor(
    private readonly interpreter: Interpreter,
    private readonly sockets: Sockets,
  ) {}

  /** Harmless when nothing runs. */
  interrupt(): void {
    this.running?.abort(new Stopped("interrupted"));
  }

  /** Yields the content of the reply. */
  async execute(request: Message): Promise<JsonObject> {
    const { signal } = (this.running = new AbortController());
    try {
      const failure = await this.runCell(request, signal);
      if (failure) return { ...errorReply(failure), execution_count: this.count };
      const user_expressions = await this.evaluateAll(asObject(request.content.user_expressions), signal);
      return { status: "ok", execution_count: this.count, payload: [], user_expressions };
    } finally {
      this.running = undefined;
    }
  }

  private async runCell(request: Message, signal: AbortSignal): Promise<Failure | undefined> {
    const code = asString(request.content.code);
    const silent = request.content.silent === true;
    const storeHistory = !silent && request.content.store_history !== false;
    if (code === undefined) return { name: "BadRequest", message: "the request has no code", traceback: [] };
    if (silent && code.trim() === "") return undefined;
    if (storeHistory) this.history.add(++this.count, code);

    const publish = (type: string, content: object): void => {
      if (!silent) this.sockets.publish(type, content, request);
    };
    const place = this.layout.placeOf(request.metadata);
    const updates = updatesOf(request.content, place.cellId);
    const output = new CellOutput(publish, this.count, updates === "unsure");
    output.send("execute_input", { code, execution_count: this.count });
    const execution = { code, count: this.count, storeHistory, silent, updates, ...place };
    const failure = await this.interpreter.execute(execution, output, signal).catch(failureOf);
    if (failure) output.send("error", { ename: failure.name, evalue: failure.message, traceback: failure.traceback });
    output.flush();
    return failure;
  }

  private async evaluateAll(expressions: JsonObject, signal: AbortSignal): Promise<JsonObject> {
    const results = new Map<string, object>();
    for (const [name, expression] of Object.entries(expressions)) {
      const result = await this.interpreter
        .evaluate(String(expression), signal)
        .catch((error: unknown) => ({ failure: failureOf(error) }));
      results.set(name, "data" in result ? { status: "ok", ...result, metadata: {} } : errorReply(result.failure));
    }
    return Object.fromEntries(results);
  }
}

/**
 * No front end says what it does with updates. Those that identify cells show them. Of the rest, one that offers input
 * has a person at it, in `jupyter console`, `jupyter run` or the classic notebook. Of those that offer none, nbclient
 * stores history and applies updates, and nbval does neither.
 */
function updatesOf(request: JsonObject, cellId: string | undefined): Updates {
  if (cellId !== undefined) return "shown";
  if (request.allow_stdin === true) return "unsure";
  return request.store_history === false ? "ignored" : "shown";
}
