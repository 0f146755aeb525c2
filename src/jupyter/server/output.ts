import type { MimeBundle, Output } from "../interpreter.js";

/** Jupyter servers stop forwarding at 1,000 messages a second, so stream text waits this long for more. */
const batchMs = 50;

/** Turns one cell's outputs into iopub messages. */
export class CellOutput implements Output {
  private batch?: { readonly name: string; text: string };
  private timer?: NodeJS.Timeout;
  private isLineOpen = false;

  /** `jupyter run` prints outputs end to end, so that 2 and 4 would read as 24. `separate` starts each on a new line. */
  constructor(
    private readonly publish: (type: string, content: object) => void,
    private readonly count: number,
    private readonly separate: boolean,
  ) {}

  stream(name: "stdout" | "stderr", text: string): void {
    if (text === "") return;
    if (this.batch?.name !== name) this.flush();
    this.batch ??= { name, text: "" };
    this.batch.text += this.onNewLine(text, false);
    this.timer ??= setTimeout(() => this.flush(), batchMs);
  }

  display(data: MimeBundle, displayId?: string): void {
    this.send("display_data", {
      data: this.separated(data),
      metadata: {},
      transient: displayId ? { display_id: displayId } : {},
    });
  }

  update(data: MimeBundle, displayId: string): void {
    this.send("update_display_data", { data, metadata: {}, transient: { display_id: displayId } });
  }

  result(data: MimeBundle): void {
    this.send("execute_result", { data: this.separated(data), metadata: {}, execution_count: this.count });
  }

  /** Publishes a message after any text that is waiting. */
  send(type: string, content: object): void {
    this.flush();
    this.publish(type, content);
  }

  flush(): void {
    clearTimeout(this.timer);
    if (this.batch) this.publish("stream", this.batch);
    this.timer = this.batch = undefined;
  }

  private separated(data: MimeBundle): MimeBundle {
    const text = data["text/plain"];
    return typeof text === "string" && text ? { ...data, "text/plain": this.onNewLine(text, true) } : data;
  }

  private onNewLine(text: string, isDisplay: boolean): string {
    const lead = this.separate && this.isLineOpen ? "\n" : "";
    this.isLineOpen = isDisplay && !text.endsWith("\n");
    return lead + text;
  }
}
