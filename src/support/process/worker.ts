import type { Socket } from "node:net";
import { readLines, REPLIES, REQUESTS } from "./channel.js";
import { Child } from "./child.js";

export interface WorkerOptions<Message> {
  readonly command: readonly string[];
  readonly folder?: string;
  /** What is added to our own environment. */
  readonly env?: Readonly<Record<string, string>>;
  onMessage(message: Message): void;
  /** What it writes to its standard streams. */
  onText?(name: "stdout" | "stderr", text: string): void;
  /** The size of each piece that it writes to any stream. */
  onTraffic?(size: number): void;
}

/** A process of ours at the other end of a channel. */
export class Worker<Request, Message> extends Child {
  constructor({ command, folder, env, onMessage, onText, onTraffic }: WorkerOptions<Message>) {
    super({
      command,
      folder,
      env: { ...process.env, ...env },
      stdio: ["ignore", "pipe", "pipe", "pipe", "pipe"],
      grouped: true,
    });
    for (const pipe of this.pipes) pipe.on("error", () => this.kill()).on("data", (data) => onTraffic?.(data.length));
    for (const name of ["stdout", "stderr"] as const) {
      this.process[name]?.setEncoding("utf8").on("data", (text: string) => onText?.(name, text));
    }
    readLines(this.process.stdio[REPLIES] as Socket, (line) => {
      try {
        onMessage(JSON.parse(line) as Message);
      } catch (error) {
        onText?.("stderr", `Unreadable message: ${String(error)}\n`);
        this.kill();
      }
    });
  }

  send(request: Request): void {
    (this.process.stdio[REQUESTS] as Socket).write(`${JSON.stringify(request)}\n`);
  }

  /** Closes the channel, which asks it to clean up and end. */
  dismiss(): void {
    this.process.stdio[REQUESTS]?.destroy();
    this.alive = false;
  }
}
