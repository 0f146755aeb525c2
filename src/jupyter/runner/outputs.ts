import type { Received } from "../client/kernel.js";
import { asObject, type JsonObject } from "../protocol/json.js";

/** Turns iopub messages into the outputs that a notebook saves. Display updates reach back into earlier cells. */
export class Recorder {
  private readonly displays = new Map<unknown, JsonObject[]>();

  /** Adds the effect of a message to the `outputs` of the cell that caused it. */
  record(outputs: JsonObject[], { type, content }: Received): void {
    const { name, text, data, metadata = {}, execution_count, ename, evalue, traceback } = content;
    const displayId = asObject(content.transient).display_id;
    const last = outputs.at(-1);
    switch (type) {
      case "stream":
        if (last?.output_type === type && last.name === name) last.text = `${last.text}${text}`;
        else outputs.push({ output_type: type, name, text });
        break;
      case "display_data":
        outputs.push({ output_type: type, data, metadata });
        if (displayId) this.displays.set(displayId, [...(this.displays.get(displayId) ?? []), ...outputs.slice(-1)]);
        break;
      case "update_display_data":
        for (const output of this.displays.get(displayId) ?? []) Object.assign(output, { data, metadata });
        break;
      case "execute_result":
        outputs.push({ output_type: type, data, metadata, execution_count });
        break;
      case "error":
        outputs.push({ output_type: type, ename, evalue, traceback });
    }
  }
}

/** An output as Jupyter stores it, with text split into lines. */
export function stored(output: JsonObject): JsonObject {
  if (output.output_type === "stream") return { ...output, text: lines(output.text) };
  if (output.data === undefined) return output;
  const isText = (mime: string): boolean => mime.startsWith("text/") || mime === "image/svg+xml";
  const forms = Object.entries(asObject(output.data)).map(([mime, form]) => [mime, isText(mime) ? lines(form) : form]);
  return { ...output, data: Object.fromEntries(forms) };
}

function lines(text: unknown): unknown {
  return typeof text === "string" ? text.split(/(?<=\n)/) : text;
}
