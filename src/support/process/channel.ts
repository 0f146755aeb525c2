// Our helper processes read one line of JSON per message from descriptor 3, and write theirs to descriptor 4.
// The standard streams stay free for users' code.
import { writeSync } from "node:fs";
import { Socket } from "node:net";
import type { Readable } from "node:stream";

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

/** In a helper: serves requests until the parent is gone. */
export function serve<Request>(receive: (request: Request) => void, orphaned: () => void): void {
  const requests = new Socket({ fd: REQUESTS, writable: false });
  readLines(requests, (line) => receive(JSON.parse(line) as Request));
  requests.on("error", orphaned).on("close", orphaned);
}

/** In a helper: has written the message when it returns, so that nothing that happens later can lose it. */
export function post<Message>(message: Message): void {
  const bytes = Buffer.from(`${JSON.stringify(message)}\n`);
  for (let done = 0; done < bytes.length;) done += writeSync(REPLIES, bytes, done);
}
