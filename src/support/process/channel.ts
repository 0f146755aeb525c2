// Our workers read one line of JSON per message from descriptor 3, and write theirs to descriptor 4.
// The standard streams stay free for users' code.
import { Socket } from "node:net";
import type { Readable } from "node:stream";
import { writeAll } from "./blocking.js";

export const REQUESTS = 3;
export const REPLIES = 4;

export function readLines(stream: Readable, receive: (line: string) => void): void {
  let partial = "";
  stream.setEncoding("utf8").on("data", (chunk: string) => {
    const lines = chunk.split("\n");
    lines[0] = partial + lines[0];
    partial = lines.pop() as string;
    lines.forEach((line) => receive(line));
  });
}

/** In a worker: serves requests until the parent is gone. */
export function serve<Request>(receive: (request: Request) => void, orphaned: () => void): void {
  const requests = new Socket({ fd: REQUESTS, writable: false });
  readLines(requests, (line) => receive(JSON.parse(line) as Request));
  requests.on("error", orphaned).on("close", orphaned);
}

/** In a worker: has written the message when it returns, so that nothing that happens later can lose it. */
export function post<Message>(message: Message): void {
  writeAll(REPLIES, `${JSON.stringify(message)}\n`);
}
