// The requests that only ask. Each function yields the content of its reply.
import type { KernelMessage } from "@jupyterlab/services";
import type { Interpreter } from "../interpreter.js";
import { asInteger, asString, type JsonObject } from "../protocol/json.js";
import { protocolVersion } from "../protocol/wire.js";

export function kernelInfo({ info }: Interpreter): KernelMessage.IInfoReply {
  return {
    status: "ok",
    protocol_version: protocolVersion,
    implementation: info.implementation,
    implementation_version: info.version,
    language_info: info.language,
    banner: info.banner,
    help_links: [...(info.helpLinks ?? [])],
    supported_features: [],
  };
}

export async function complete(interpreter: Interpreter, request: JsonObject): Promise<object> {
  const { code, cursor } = cursorIn(request);
  const completions = await interpreter.complete(code, cursor);
  const [start, end] = [completions.start, completions.end].map((offset) => codePointsBefore(code, offset));
  const types = completions.matches.map(({ text, kind, detail }) => ({
    start,
    end,
    text,
    type: kind ?? "",
    signature: detail ?? "",
  }));
  return {
    status: "ok",
    matches: completions.matches.map(({ text }) => text),
    cursor_start: start,
    cursor_end: end,
    metadata: { _jupyter_types_experimental: types },
  };
}

export async function inspect(interpreter: Interpreter, request: JsonObject): Promise<object> {
  const { code, cursor } = cursorIn(request);
  const data = await interpreter.inspect(code, cursor, request.detail_level === 1 ? 1 : 0);
  return { status: "ok", found: data !== undefined, data: data ?? {}, metadata: {} };
}

export async function isComplete(interpreter: Interpreter, request: JsonObject): Promise<object> {
  return interpreter.isComplete(asString(request.code) ?? "");
}

/** The protocol counts code points, and JavaScript counts UTF-16 units. A cursor out of range is clamped. */
function cursorIn(request: JsonObject): { code: string; cursor: number } {
  const code = asString(request.code) ?? "";
  const position = Math.max(0, asInteger(request.cursor_pos) ?? Infinity);
  return { code, cursor: [...code].slice(0, position).join("").length };
}

function codePointsBefore(code: string, offset: number): number {
  return [...code.slice(0, Math.max(0, offset))].length;
}
