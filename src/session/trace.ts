import type { SynthesisEvent } from "../synthesis/problem.js";
import type { NumberedStep, Run, Step } from "./outputs.js";

/** How many steps are kept from each end of a long run. */
const KEPT = 2500;

/** Gathers the events of a loop, in bounded memory. */
export class Trace {
  /** The number of the last step. */
  length = 0;
  readonly milliseconds = { synthesis: 0, verification: 0 };
  private readonly steps: NumberedStep[] = [];
  private readonly latest = new Map<string, string>();

  record(event: Step | SynthesisEvent): void {
    if (event.kind === "progress") return void this.latest.set(event.engine, event.text);
    const last = this.steps.at(-1)?.step;
    if (event.kind === "probes" && last?.kind === "probes" && last.method === event.method) {
      const step = { ...event, points: last.points + event.points, calls: last.calls + event.calls };
      this.steps[this.steps.length - 1] = { number: this.length, step };
      return;
    }
    if (event.kind === "round") {
      this.latest.delete(event.engine);
      this.milliseconds.synthesis += event.milliseconds.synthesis;
      this.milliseconds.verification += event.milliseconds.verification;
    }
    this.steps.push({ number: ++this.length, step: event });
    if (this.steps.length === 3 * KEPT) this.steps.splice(KEPT, KEPT);
  }

  snapshot(): Pick<Run, "steps" | "activity"> {
    return { steps: [...this.steps], activity: [...this.latest].map(([engine, text]) => ({ engine, text })) };
  }
}
