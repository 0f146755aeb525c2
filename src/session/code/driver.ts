// Serves `smto.ask` and `smto.add` for one cell of code.
import type { Code, DriveReply } from "../../oracles/code.js";
import type { Drive } from "../../oracles/runners/hosts/protocol.js";
import { applyPart, type Commands } from "../cells/contribution.js";
import type { Execution } from "../execution.js";
import type { Output } from "../outputs.js";
import { append } from "../state/chain.js";
import type { Origin } from "../state/module.js";
import type { State } from "../state/state.js";
import { additionOf, answerTo, refusalOf } from "./requests.js";

/** So many replies are kept for when the code has to run again in a new process. */
const MOST_KEPT = 2000;

export class Driver {
  hasAsked = false;
  private readonly added: Commands[] = [];
  private readonly replies: { readonly request: string; readonly reply: DriveReply }[] = [];
  private readonly said = new Set<string>();
  private readonly above: State;
  /** With the code itself, and what it has added so far. */
  private state: State;
  private isFinished = false;

  constructor(
    private readonly origin: Origin,
    private readonly execution: Execution,
    private quiet: boolean,
  ) {
    this.state = this.above = execution.state;
  }

  /** What the code has added. Any later request comes from a quiet run in a new process, and adds nothing. */
  finish(): Commands[] {
    this.isFinished = this.quiet = true;
    return this.added;
  }

  async serve(request: Drive, count: number, code: Code, signal: AbortSignal): Promise<DriveReply> {
    const { services } = this.execution;
    const module = { origin: this.origin, identity: "", code };
    if (count === 0) this.state = { ...this.above, modules: append(this.above.modules, module) };
    if (request.action === "add") return this.add(request);
    const key = JSON.stringify([request.text, request.values]);
    if (this.isFinished && this.replies[count]?.request === key) return this.replies[count].reply;
    this.hasAsked = true;
    services.poll();
    const reply = await answerTo(request, this.state, this.execution, signal, (output) => this.isNews(output));
    await services.registry.endRequest(code);
    const kept = reply.answer ? { answer: { ...reply.answer, html: "" } } : reply;
    if (!this.isFinished && count < MOST_KEPT) this.replies[count] = { request: key, reply: kept };
    return reply;
  }

  private add(request: Drive): DriveReply {
    try {
      const part = additionOf(request, this.state, this.execution.services);
      this.state = applyPart(this.state, part, this.execution.services.initial, true);
      if (!this.isFinished) this.added.push(part);
      return {};
    } catch (error) {
      return refusalOf(error);
    }
  }

  /** A loop of requests would otherwise say the same thing each time. */
  private isNews(output: Output | undefined): boolean {
    if (this.quiet || output?.kind !== "notice") return !this.quiet;
    const gist = output.message.replace(/\d+/g, "");
    return !this.said.has(gist) && Boolean(this.said.add(gist));
  }
}
