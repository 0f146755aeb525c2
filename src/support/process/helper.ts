import { spawn, type ChildProcess } from "node:child_process";
import type { Socket } from "node:net";
import { readLines, REPLIES, REQUESTS } from "./channel.js";
import { endOf, HAS_GROUPS, killGroup, type Ending } from "./group.js";

export interface HelperOptions<Message> {
  readonly command: readonly string[];
  readonly folder?: string;
  readonly env?: Readonly<Record<string, string>>;
  onMessage(message: Message): void;
  /** What it writes to its standard streams. */
  onText?(name: "stdout" | "stderr", text: string): void;
  /** The size of each piece that it writes to any stream. */
  onTraffic?(size: number): void;
}

/** A process of ours at the other end of a channel. It keeps Node alive only while someone waits for it. */
export class Helper<Request, Message> {
  readonly ended: Promise<Ending>;
  alive = true;
  private readonly child: ChildProcess;
  private readonly pipes: Socket[];
  private waiters = 0;

  constructor(options: HelperOptions<Message>) {
    const [program, ...args] = options.command;
    this.child = spawn(program, args, {
      cwd: options.folder,
      env: { ...process.env, ...options.env },
      stdio: ["ignore", "pipe", "pipe", "pipe", "pipe"],
      detached: HAS_GROUPS,
      windowsHide: true,
    });
    this.ended = endOf(this.child).finally(() => (this.alive = false));
    this.child.on("exit", () => (this.alive = false));
    this.pipes = this.child.stdio.slice(1) as Socket[];
    for (const pipe of this.pipes) pipe.on("error", () => this.kill());
    for (const pipe of this.pipes) pipe.on("data", (chunk) => options.onTraffic?.(chunk.length));
    for (const name of ["stdout", "stderr"] as const) {
      this.child[name]?.setEncoding("utf8").on("data", (text: string) => options.onText?.(name, text));
    }
    readLines(this.child.stdio[REPLIES] as Socket, (line) => {
      try {
        options.onMessage(JSON.parse(line) as Message);
      } catch (error) {
        options.onText?.("stderr", `Unreadable message: ${String(error)}\n`);
        this.kill();
      }
    });
    this.hold(0);
  }

  send(request: Request): void {
    (this.child.stdio[REQUESTS] as Socket).write(`${JSON.stringify(request)}\n`);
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
    if (this.alive) killGroup(this.child.pid);
    this.alive = false;
  }

  /** Closes the channel, which asks it to clean up and end. */
  dismiss(): void {
    this.child.stdio[REQUESTS]?.destroy();
    this.alive = false;
  }

  private hold(change: number): void {
    this.waiters += change;
    for (const handle of [this.child, ...this.pipes]) handle[this.waiters > 0 ? "ref" : "unref"]();
  }
}
