import { availableParallelism } from "node:os";
import { Mutex } from "../../../support/mutex.js";
import { programPath } from "../../../support/paths.js";
import { Worker } from "../../../support/process/worker.js";
import type { Launch, LaunchMessage, LaunchRequest, Result } from "./protocol.js";

/** How many calls to one executable run at once. Some wait rather than compute, so it exceeds a small machine's cores. */
export const LANES = Math.min(Math.max(availableParallelism(), 4), 8);

const MOST_LAUNCHERS = Math.min(availableParallelism(), 4);

/** Another launcher pays for its start only after this many launches that had to share one. */
const CROWDED = 64;

/** A small heap and few threads make each fork cheaper. */
const NODE_FLAGS = ["--max-semi-space-size=1", "--v8-pool-size=1", "--no-opt"];

class Launcher {
  readonly waiting = new Map<number, (result: Result) => void>();
  readonly worker: Worker<LaunchRequest, LaunchMessage>;
  readonly ready: Promise<unknown>;
  isReady = false;
  private lastId = 0;

  constructor() {
    let start!: () => void;
    const started = new Promise<void>((resolve) => (start = resolve)).then(() => (this.isReady = true));
    this.worker = new Worker({
      // Reading extra certificates would double its start. It hands the setting on to the executables.
      command: [process.execPath, ...NODE_FLAGS, programPath("launcher"), process.env.NODE_EXTRA_CA_CERTS ?? ""],
      env: { NODE_EXTRA_CA_CERTS: "" },
      onMessage: (message) => (message === "ready" ? start() : this.waiting.get(message.id)?.(message.result)),
    });
    this.ready = Promise.race([started, this.worker.ended]);
    void this.worker.ended.then(() => this.waiting.forEach((settle) => settle(LOST)));
  }

  async run(launch: Launch, signal: AbortSignal): Promise<Result> {
    if (!this.worker.alive) return LOST;
    const id = ++this.lastId;
    const cancel = (): void => this.worker.send({ id });
    signal.addEventListener("abort", cancel);
    this.worker.send({ id, launch });
    const result = await this.worker.waitFor(new Promise<Result>((resolve) => this.waiting.set(id, resolve)));
    signal.removeEventListener("abort", cancel);
    this.waiting.delete(id);
    return result;
  }
}

const LOST: Result = { stdout: "", stderr: "", error: "its launcher has ended" };

/** The processes that start a session's executables: one, or one for each core once there is work for them. */
export class Launchers {
  /** For executables that take a function. They often compile it under a fixed file name. */
  readonly exclusive = new Mutex();
  private launchers: Launcher[] = [];
  private crowding = 0;

  /** Resolves once a launch would start at once. */
  async ready(): Promise<void> {
    this.launchers = this.launchers.filter(({ worker }) => worker.alive);
    if (this.launchers.length === 0) this.launchers.push(new Launcher());
    const [{ worker, ready }] = this.launchers;
    await worker.waitFor(ready);
  }

  /** Call `ready` first. When the signal aborts, the program is killed. */
  run(launch: Launch, signal: AbortSignal): Promise<Result> {
    const [idlest] = this.launchers
      .filter(({ isReady, worker }) => isReady && worker.alive)
      .sort((a, b) => a.waiting.size - b.waiting.size);
    if (!idlest) return Promise.resolve(LOST);
    if (idlest.waiting.size > 0 && ++this.crowding % CROWDED === 0 && this.launchers.length < MOST_LAUNCHERS) {
      this.launchers.push(new Launcher());
    }
    return idlest.run(launch, signal);
  }

  async close(): Promise<void> {
    const workers = this.launchers.splice(0).map(({ worker }) => worker);
    for (const worker of workers) worker.dismiss();
    await Promise.all(workers.map((worker) => worker.waitFor(worker.ended)));
  }
}
