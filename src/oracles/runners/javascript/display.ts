// What users' JavaScript prints and shows goes down the channel, in order with its answers.
import { inspect } from "node:util";
import { post } from "../../../support/process/channel.js";
import { DISPLAY_MIMES } from "../../output.js";
import type { Message } from "../hosts/protocol.js";
import { DRAWING } from "./driver.js";

export function captureOutput(): void {
  for (const name of ["stdout", "stderr"] as const) {
    process[name].write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
      post<Message>({ kind: "stream", name, text: typeof chunk === "string" ? chunk : Buffer.from(chunk).toString() });
      const done = rest.find((item) => typeof item === "function");
      if (done) process.nextTick(done);
      return true;
    };
  }
  const methods = Object.keys(DISPLAY_MIMES).map((format) => [format, (content: unknown) => show(format, content)]);
  const display = Object.assign((value: unknown) => showValue(value), Object.fromEntries(methods), { plot });
  Object.assign(globalThis, { display });
}

/** An answer of the solver draws itself. Anything else is text. */
export function showValue(value: unknown): void {
  const drawing = Object(value)[DRAWING] as { text: string; html: string } | undefined;
  if (drawing) post<Message>({ kind: "display", format: "html", data: drawing.html, text: drawing.text });
  else show("text", value);
}

function show(format: string, content: unknown): void {
  const isImage = format === "png" || format === "jpeg";
  if (isImage && !(content instanceof Uint8Array)) throw new TypeError(`display.${format} takes a file's bytes`);
  const text = (): string => (typeof content === "string" ? content : inspect(content));
  post<Message>({
    kind: "display",
    format,
    data: isImage ? Buffer.from(content as Uint8Array).toString("base64") : text(),
  });
}

function plot(description: unknown): void {
  const plain = (_key: string, value: unknown): unknown =>
    typeof value === "bigint" ? Number(value) : ArrayBuffer.isView(value) ? Array.from(value as Uint8Array) : value;
  post<Message>({ kind: "plot", plot: JSON.parse(JSON.stringify(description ?? null, plain)) });
}
