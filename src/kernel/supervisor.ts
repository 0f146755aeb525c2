import type {
  Completeness,
  Completions,
  Execution,
  Failure,
  Interpreter,
  MimeBundle,
  Output,
} from "../jupyter/interpreter.js";
import { abortable } from "../support/stop.js";
import { info } from "./info.js";
import type { Service } from "./messages.js";
import { CallUnread, SessionLost, SessionProcess } from "./child.js";

/** Nobody can interrupt a completion, an inspection or a rebuild, so each has a deadline. */
const QUESTION_MS = 10_000;
const RESTORE_MS = 120_000;

/** Passes requests on to the session's process, and rebuilds that from its journal whenever it is lost. */
export class Supervisor implements Interpreter {
  readonly info = info;
  private readonly journal = new Map<string, Uint8Array>();
  private session = new SessionProcess(this.journal);
  /** Settles when the session has been rebuilt, or has failed to be. */
  private ready = this.restore();
  private stale: readonly string[] = [];
  /** What the next cell should tell the user. */
  private news?: string;
  private isClosed = false;

  async execute(execution: Execution, output: Output, signal: AbortSignal): Promise<Failure | undefined> {
    try {
      const { failure, staleCells } = await this.call("execute", [execution], signal, output);
      this.stale = staleCells;
      return failure;
    } catch (error) {
      if (!(error instanceof SessionLost)) throw error;
      void this.revived(new AbortController().signal);
      return lossOf(error, signal.aborted);
    }
  }

  evaluate(expression: string, signal: AbortSignal): Promise<{ data: MimeBundle } | { failure: Failure }> {
    return this.call("evaluate", [expression], signal);
  }

  complete(code: string, cursor: number): Promise<Completions> {
    return this.call("complete", [code, cursor], AbortSignal.timeout(QUESTION_MS));
  }

  inspect(code: string, cursor: number): Promise<MimeBundle | undefined> {
    return this.call("inspect", [code, cursor], AbortSignal.timeout(QUESTION_MS));
  }

  isComplete(code: string): Promise<Completeness> {
    return this.call("isComplete", [code], AbortSignal.timeout(QUESTION_MS));
  }

  staleCells(): readonly string[] {
    return this.stale;
  }

  close(): Promise<void> {
    this.isClosed = true;
    return this.session.close();
  }

  /** The session may have died unnoticed while it was idle, which is no fault of this request: it gets a second try. */
  private async call<M extends keyof Service>(
    method: M,
    args: Parameters<Service[M]>,
    signal: AbortSignal,
    output?: Output,
  ): Promise<ReturnType<Service[M]>> {
    const attempt = async (): Promise<ReturnType<Service[M]>> => {
      await this.revived(signal);
      signal.throwIfAborted();
      if (output) this.tellNews(output);
      return this.session.call(method, args, signal, output);
    };
    return attempt().catch((error: unknown) => {
      if (error instanceof CallUnread && !signal.aborted) return attempt();
      throw error;
    });
  }

  private tellNews(output: Output): void {
    if (this.news) output.stream("stderr", `${this.news}\n`);
    this.news = undefined;
  }

  /** An interrupt ends the wait, and the rebuilding goes on. */
  private revived(signal: AbortSignal): Promise<void> {
    this.ready = this.ready.then(() => (this.session.isAlive || this.isClosed ? undefined : this.rebuild()));
    return abortable(this.ready, signal);
  }

  private rebuild(): Promise<void> {
    this.session = new SessionProcess(this.journal);
    return this.restore();
  }

  /** A journal that cannot be replayed would fail every later cell, so it is given up. */
  private async restore(): Promise<void> {
    try {
      await this.session.call("restore", [this.journal], AbortSignal.timeout(RESTORE_MS));
    } catch (error) {
      await this.session.close();
      if (this.journal.size === 0) return;
      this.journal.clear();
      this.news = `The session could not be rebuilt (${(error as Error).message}). Run the cells above again.`;
      if (!this.isClosed) await this.rebuild();
    }
  }
}

function lossOf({ message }: SessionLost, wasInterrupted: boolean): Failure {
  const headline = `${wasInterrupted ? "Interrupted. " : ""}The session ${message}, and was restarted.`;
  const advice = "This run of the cell is undone. The other cells and the oracles' assumptions are kept.";
  return {
    name: wasInterrupted ? "Interrupted" : "SessionRestarted",
    message: headline,
    traceback: [headline, advice],
  };
}
