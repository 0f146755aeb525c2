import { randomUUID } from "node:crypto";
import { bundleOf, displaysOf, render, type RichOutput } from "../display/render.js";
import { responseOf, verdictOf } from "../display/responses.js";
import { abandonedRun, liveRun } from "../display/views/run.js";
import type { MimeBundle, Output as CellOutput, Updates } from "../jupyter/interpreter.js";
import type { CellEvent, Output, Run } from "../session/outputs.js";

/** The pause before each drawing of a running query. One that ends sooner is drawn only once. */
const FRAME_MS = 200;
/** Drawing takes no more than one part in this many of the time. */
const DRAWING_SHARE = 20;
/** A cell's further answers are plain text, since servers and browsers choke on thousands of displays. */
const RICH_OUTPUTS = 100;

export interface Sink extends CellOutput {
  /** Sets or clears the update to make if this process is lost. */
  fallBackOn(update?: Parameters<CellOutput["update"]>): void;
}

/** A query that is running. It has an `id` once it is on show. */
interface Live {
  snapshot(): Run;
  timer?: NodeJS.Timeout;
  id?: string;
}

/** Shows what happens in one cell, keeping each running query in one display that its answer replaces. */
export class CellView {
  private live?: Live;
  private shown = 0;

  constructor(
    private readonly sink: Sink,
    private readonly updates: Updates = "shown",
  ) {}

  show(event: CellEvent): void {
    if (event.kind === "output") return this.showOutput(event.output);
    if (event.isLast) {
      const id = this.takeLive()?.id;
      return id ? this.sink.update({ "text/plain": "" }, id) : undefined;
    }
    const snapshot = (): Run => event.snapshot();
    if (this.live) this.live.snapshot = snapshot;
    else this.live = { snapshot, timer: this.updates === "ignored" ? undefined : this.drawIn(FRAME_MS) };
  }

  /** A query that is still on show as running has ended without an answer. */
  close(): void {
    const live = this.takeLive();
    if (live?.id) this.conclude(bundleOf(abandonedRun(live.snapshot())), live.id);
  }

  private showOutput(output: Output): void {
    switch (output.kind) {
      case "stream":
        return this.sink.stream(output.name, output.text);
      case "response":
        return this.sink.stream("stdout", `${output.text}\n`);
      case "error":
        return this.close();
      default: {
        const id = "run" in output ? this.takeLive()?.id : undefined;
        if (!id) return this.add(output);
        const [answer, ...rest] = displaysOf(output);
        this.conclude(answer, id);
        for (const bundle of rest) this.sink.display(bundle);
      }
    }
  }

  /** A terminal prints only new displays. A page that gets the same messages must not show the answer twice. */
  private conclude(answer: MimeBundle, id: string): void {
    if (this.updates === "shown") return this.sink.update(answer, id);
    this.sink.update({ "text/plain": "" }, id);
    this.sink.display(answer);
  }

  private add(output: RichOutput): void {
    if (++this.shown > RICH_OUTPUTS && output.kind !== "display" && output.kind !== "plot") {
      return this.sink.stream("stdout", `${terse(output)}\n`);
    }
    const [first, ...rest] = displaysOf(output);
    if (output.kind === "term") this.sink.result(first);
    else this.sink.display(first);
    for (const bundle of rest) this.sink.display(bundle);
    this.shown += rest.length;
  }

  private takeLive(): Live | undefined {
    const { live } = this;
    clearTimeout(live?.timer);
    if (live?.id) this.sink.fallBackOn();
    this.live = undefined;
    return live;
  }

  private drawIn(milliseconds: number): NodeJS.Timeout {
    return setTimeout(() => this.live && this.draw(this.live), milliseconds);
  }

  private draw(live: Live): void {
    const start = performance.now();
    const frame = bundleOf(liveRun(live.snapshot()));
    if (live.id) this.sink.update(frame, live.id);
    else {
      this.sink.display(frame, (live.id = randomUUID()));
      this.sink.fallBackOn([bundleOf(abandonedRun()), live.id]);
    }
    live.timer = this.drawIn(Math.max(FRAME_MS, DRAWING_SHARE * (performance.now() - start)));
  }
}

/** The standard response, unless that would hide a caveat. */
function terse(output: RichOutput): string {
  const isPlain = output.kind === "check-sat" ? verdictOf(output.answer, {}) !== "unknown" : !("run" in output);
  return (isPlain ? responseOf(output) : undefined) ?? render(output)["text/plain"];
}
