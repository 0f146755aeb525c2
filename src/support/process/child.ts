// The one place where a child process is started, watched and killed.
import { spawn, type ChildProcess, type StdioOptions } from "node:child_process";
import type { Socket } from "node:net";
import { programPath } from "../paths.js";
import { HAS_GROUPS, killGroup } from "./group.js";

/** How long a program's pipes may stay open after it has ended, in milliseconds. */
const DRAIN = 250;
const KEPT_STDERR = 4000;

/** As guardian.main.ts, in a thirtieth of the time. */
const SHELL_GUARDIAN = ["/bin/sh", "-c", 'read -r _; kill -9 -"$1"', "guardian"];

export interface ChildOptions {
  readonly command: readonly string[];
  readonly stdio: StdioOptions;
  readonly folder?: string;
  /** The whole environment. By default, ours. */
  readonly env?: NodeJS.ProcessEnv;
  /** It leads a process group, so that Ctrl-C does not reach it, and all that it starts ends with it. */
  readonly grouped?: boolean;
  /** It would not notice if we died, so a guardian process then kills its group. */
  readonly guarded?: boolean;
}

/** How a process ended: by an exit code, by a signal, or by failing to start with this `errno` code. */
export interface Ending {
  readonly code?: number;
  readonly signal?: string;
  readonly error?: string;
}

/** It keeps Node alive only while someone waits for it. */
export class Child {
  readonly process: ChildProcess;
  /** Resolves once it has ended and its output has been read. */
  readonly ended: Promise<Ending>;
  /** False from the moment that it exits or is killed. */
  alive = true;
  /** The end of what it has written to standard error. */
  stderr = "";
  private readonly grouped: boolean;
  private waiters = 0;

  constructor({ command: [program, ...args], stdio, folder, env, grouped = false, guarded = false }: ChildOptions) {
    this.grouped = HAS_GROUPS && (grouped || guarded);
    const options = { stdio, cwd: folder, env, detached: this.grouped, windowsHide: true };
    this.process = spawn(program, args, { ...options, serialization: "advanced" });
    this.process.stderr?.setEncoding("utf8").on("data", (text: string) => {
      this.stderr = (this.stderr + text).slice(-KEPT_STDERR);
    });
    // A pipe breaks when the process has ended, which `ended` reports.
    for (const pipe of this.pipes) pipe.on("error", () => {});
    this.ended = this.watch().finally(() => (this.alive = false));
    this.hold(0);
    if (guarded && this.process.pid !== undefined) this.guard(this.process.pid);
  }

  get pipes(): Socket[] {
    return ((this.process.stdio ?? []) as (Socket | null)[]).filter((pipe) => pipe !== null && pipe !== undefined);
  }

  async waitFor<T>(result: Promise<T>): Promise<T> {
    this.hold(1);
    try {
      return await result;
    } finally {
      this.hold(-1);
    }
  }

  kill(): void {
    if (this.alive && this.grouped) killGroup(this.process.pid);
    else if (this.alive) this.process.kill("SIGKILL");
    this.alive = false;
  }

  /** Kills it, unless `done` settles within the grace period. Tells whether it was spared. */
  async killUnless(done: Promise<unknown>, graceMs: number): Promise<boolean> {
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<false>((resolve) => (timer = setTimeout(resolve, graceMs, false).unref()));
    const spare = (): true => true;
    const spared = await Promise.race([done.then(spare, spare), late]);
    clearTimeout(timer);
    if (!spared) this.kill();
    return spared;
  }

  /** Kills it, and waits for its end. */
  async close(): Promise<void> {
    this.kill();
    await this.waitFor(this.ended);
  }

  private watch(): Promise<Ending> {
    return new Promise((resolve) => {
      let timer: NodeJS.Timeout | undefined;
      const closePipes = (): void => this.pipes.forEach((pipe) => pipe.destroy());
      this.process.on("error", (error: NodeJS.ErrnoException) => {
        if (this.process.pid === undefined) resolve({ error: error.code ?? error.message });
      });
      this.process.on("exit", (code, signal) => {
        this.alive = false;
        const finish = (): void => {
          clearTimeout(timer);
          closePipes();
          if (this.grouped) killGroup(this.process.pid);
          resolve(signal ? { signal } : { code: code ?? undefined });
        };
        // A grandchild may hold the pipes open. A busy thread may reach the timer before the last output, which one
        // more turn of the loop reads.
        timer = setTimeout(() => setImmediate(finish), DRAIN);
        this.process.on("close", finish);
      });
    });
  }

  private guard(pid: number): void {
    const guardian = new Child({
      command: [...(HAS_GROUPS ? SHELL_GUARDIAN : [process.execPath, programPath("guardian")]), String(pid)],
      stdio: ["pipe", "ignore", "ignore"],
      env: helperEnvironment(),
      grouped: true,
    });
    void guardian.ended.then(({ error }) => error && this.kill());
    this.process.on("exit", () => guardian.kill());
  }

  private hold(change: number): void {
    this.waiters += change;
    for (const handle of [this.process, ...this.pipes]) handle[this.waiters > 0 ? "ref" : "unref"]();
  }
}

/** The environment for programs of ours: a user's preloads, inspector and certificates only slow their start. */
export function helperEnvironment(): NodeJS.ProcessEnv {
  return { ...process.env, NODE_OPTIONS: undefined, NODE_EXTRA_CA_CERTS: undefined };
}

/** Reads on from the name of what ended. */
export function describeEnding({ code, signal, error }: Ending): string {
  if (error) return `could not be started (${error})`;
  return signal ? `was killed by ${signal}` : `exited with code ${code}`;
}
