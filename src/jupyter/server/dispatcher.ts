import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import type { Interpreter } from "../interpreter.js";
import type { Channel } from "../protocol/channel.js";
import type { JsonObject } from "../protocol/json.js";
import type { Message } from "../protocol/wire.js";
import { errorReply, failureOf } from "./errors.js";
import { Executor } from "./executor.js";
import { log } from "./log.js";
import { complete, inspect, isComplete, kernelInfo } from "./questions.js";
import type { Sockets } from "./sockets.js";

type Reply = (content: object, metadata?: JsonObject) => void;
type Handler = (request: Message, reply: Reply) => void | Promise<void>;

/** A cell can fail before the rest of a "Run All" has arrived. Its reply waits for a lull of this length. */
const lullMs = 50;

/**
 * Node reports a signal after the messages that it notices with it, so a SIGINT could end a cell that was sent later.
 * Two turns of the event loop have a whole poll between them, which delivers every signal that has come.
 */
async function earlierSignals(): Promise<void> {
  await nextTurn();
  await nextTurn();
}

/** Routes requests to their handlers. Shell requests wait their turn; control requests are served at once. */
export class Dispatcher {
  private readonly executor: Executor;
  private shellLine = Promise.resolve();
  /** Shell requests are numbered as they arrive. Executions up to `skipThrough` were queued behind a failure. */
  private arrived = 0;
  private started = 0;
  private skipThrough = 0;

  private readonly controlHandlers: Record<string, Handler> = {
    kernel_info_request: (_, reply) => reply(kernelInfo(this.interpreter)),
    interrupt_request: (_, reply) => {
      this.interrupt();
      reply({ status: "ok" });
    },
    shutdown_request: ({ content }, reply) => {
      reply({ status: "ok", restart: content.restart === true });
      setImmediate(this.shutDown);
    },
  };

  private readonly shellHandlers: Record<string, Handler> = {
    ...this.controlHandlers,
    execute_request: (request, reply) => this.execute(request, reply),
    complete_request: async ({ content }, reply) => reply(await complete(this.interpreter, content)),
    inspect_request: async ({ content }, reply) => reply(await inspect(this.interpreter, content)),
    is_complete_request: async ({ content }, reply) => reply(await isComplete(this.interpreter, content)),
    history_request: ({ content }, reply) => reply({ status: "ok", history: this.executor.history.answer(content) }),
    // There are no comm targets, so a comm is closed as soon as it is opened.
    comm_info_request: (_, reply) => reply({ status: "ok", comms: {} }),
    comm_open: (request) => this.sockets.publish("comm_close", { comm_id: request.content.comm_id, data: {} }, request),
    comm_msg: () => {},
    comm_close: () => {},
  };

  constructor(
    private readonly interpreter: Interpreter,
    private readonly sockets: Sockets,
    private readonly shutDown: () => void,
  ) {
    this.executor = new Executor(interpreter, sockets);
  }

  listen(): void {
    const { shell, control } = this.sockets;
    void control.listen((request) => void this.dispatch(request, control, this.controlHandlers));
    void shell.listen((request) => {
      // Some front ends send an interrupt on this channel, where it must not wait for the cell that it is to end.
      if (request.header.msg_type === "interrupt_request")
        return void this.dispatch(request, shell, this.shellHandlers);
      this.arrived++;
      // The wait begins on arrival: one between queued cells would be a gap in which an interrupt is lost.
      this.shellLine = Promise.all([this.shellLine, earlierSignals()]).then(() => {
        this.started++;
        return this.dispatch(request, shell, this.shellHandlers);
      });
    });
  }

  interrupt(): void {
    this.executor.interrupt();
  }

  /** Interrupts the running cell and skips those that wait. Resolves once all have been answered. */
  drain(): Promise<void> {
    this.skipThrough = Infinity;
    this.interrupt();
    return this.shellLine;
  }

  private async dispatch(request: Message, channel: Channel, handlers: Record<string, Handler>): Promise<void> {
    const type = request.header.msg_type;
    if (!Object.hasOwn(handlers, type)) return log(`dropped a message of the unknown type ${JSON.stringify(type)}`);
    const reply: Reply = (content, metadata) => this.sockets.reply(channel, request, content, metadata);
    this.sockets.publish("status", { execution_state: "busy" }, request);
    try {
      await handlers[type](request, reply);
    } catch (error) {
      reply(errorReply(failureOf(error)));
    }
    this.sockets.publish("status", { execution_state: "idle" }, request);
  }

  private async execute(request: Message, reply: Reply): Promise<void> {
    // The specification prefers "error" with a count, but JupyterLab would then number the cell as if it had run.
    if (this.started <= this.skipThrough) return reply({ status: "aborted", execution_count: null });
    const content = await this.executor.execute(request);
    const { silent, stop_on_error } = request.content;
    if (content.status === "error" && silent !== true && stop_on_error !== false) await this.skipQueued();
    reply(content, { smto: { staleCells: this.interpreter.staleCells() } });
  }

  /** Whatever arrives before a failure's reply was sent in ignorance of that failure. */
  private async skipQueued(): Promise<void> {
    while (this.skipThrough < this.arrived) {
      this.skipThrough = this.arrived;
      await sleep(lullMs);
    }
  }
}
