import type { SynthesisEvent } from "../../synthesis/problem.js";
import type { NumberedStep, Run, Step } from "../outputs.js";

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
    if (event.kind === "probes" && (this.precede(event) || this.fold(event))) return;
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

  /** A search that lost the race reports its probes after the winning guess, though it made them before. */
  private precede(event: Step): boolean {
    const last = this.steps.at(-1)?.step;
    if (last?.kind !== "guess" || !last.consistent) return false;
    this.steps.pop();
    this.length--;
    this.record(event);
    this.record(last);
    return true;
  }

  /** Between two guesses, all the probes of one method are one step. */
  private fold(event: Step & { readonly kind: "probes" }): boolean {
    for (let i = this.steps.length - 1; i >= 0; i--) {
      const { number, step } = this.steps[i];
      if (step.kind !== "probes") break;
      if (step.method !== event.method) continue;
      this.steps[i] = {
        number,
        step: { ...step, points: step.points + event.points, calls: step.calls + event.calls },
      };
      return true;
    }
    return false;
  }
}
