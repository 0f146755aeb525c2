import type { Interim } from "../../smto/problem.js";
import type { SynthesisEvent } from "../../synthesis/problem.js";
import type { Improvement, NumberedStep, Run, Step } from "../outputs.js";

/** How many steps are kept from each end of a long run. */
const KEPT = 2500;

/** News of what a query would answer if it were stopped, after so many calls. */
export interface InterimEvent extends Interim {
  readonly kind: "progress";
  readonly engine: string;
  readonly text: string;
  readonly calls: number;
}

/** Gathers the events of a loop, in bounded memory. */
export class Trace {
  /** The number of the last step. */
  length = 0;
  readonly milliseconds = { synthesis: 0, verification: 0 };
  private readonly steps: NumberedStep[] = [];
  private readonly latest = new Map<string, string>();
  private interim: Run["interim"];
  private improvements: Improvement[] = [];

  record(event: Step | SynthesisEvent | InterimEvent): void {
    if (event.kind === "progress" && "calls" in event) return this.keep(event);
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

  snapshot(): Pick<Run, "steps" | "activity" | "interim" | "improvements"> {
    return {
      steps: [...this.steps],
      activity: [...this.latest].map(([engine, text]) => ({ engine, text })),
      ...(this.interim && { interim: this.interim }),
      ...(this.improvements.length > 0 && { improvements: [...this.improvements] }),
    };
  }

  private keep({
    answer = this.interim?.answer,
    suggestions = this.interim?.suggestions,
    best,
    calls,
  }: InterimEvent): void {
    this.interim = { answer, suggestions };
    if (this.improvements.length === KEPT) this.improvements = this.improvements.filter((_, i) => i % 2 === 0);
    if (best) this.improvements.push({ ...best, calls });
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
