// Shares the thread among searches that live from round to round, and turns what they find into proposals.
import { abortable, yieldControl } from "../../../support/stop.js";
import { lambda, type Substitution, type Term } from "../../../terms/term.js";
import type { Proposal, Synthesizer } from "../engine.js";
import { isAllowed, termOf, type Derivation } from "./bank/rules.js";
import { instancesOf } from "./goals/instances.js";
import { KNOBS } from "./knobs.js";
import { Task, type Infeasible, type Search } from "./task.js";

export interface Method {
  /** Its share of the time, against the others'. */
  readonly share: number;
  /** It starts once the others have taken this many steps, or have ended. */
  readonly delay?: number;
  /** It starts when this first holds, and ends when it no longer does. */
  applies?(task: Task): boolean;
  /** Asked once, when it is about to start. */
  suits?(task: Task): boolean;
  start(task: Task): Search;
}

interface Running {
  readonly method: Method;
  readonly search: Search;
  /** Milliseconds used, over its share. */
  used: number;
  waiting?: Promise<unknown>;
}

export class Enumerator implements Synthesizer {
  private running: Running[] = [];
  private unstarted: readonly Method[];
  /** The bodies are kept so that their ids stay theirs. */
  private readonly proposed = new Map<string, readonly Term[]>();
  private absorbed = -1;
  private steps = 0;
  private lastYield = 0;
  private lastReport = 0;

  /** With `instantiates`, it also takes instances of the specification for itself. */
  constructor(
    private readonly name: string,
    private readonly task: Task,
    methods: readonly Method[],
    private readonly instantiates: boolean,
  ) {
    this.unstarted = methods;
  }

  async propose(formula: readonly Term[]): Promise<Proposal> {
    this.lastYield = this.lastReport = performance.now();
    let outcome: Proposal | undefined = await this.absorb(formula);
    while (!outcome) {
      const next = this.next();
      if (next) outcome = this.step(next);
      else if (this.running.length > 0) {
        await abortable(Promise.race(this.running.map(({ waiting }) => waiting)), this.task.context.signal);
      } else if (this.task.passedOver || this.task.progress.full)
        return { kind: "gave-up", reason: this.reasonToGiveUp() };
      // Terms that agree on every example may still differ in what the clauses do not state, such as their weight.
      else this.task.passedOver = true;
      if (this.isYieldDue()) await this.pause();
    }
    return outcome;
  }

  close(): void {
    for (const { search } of this.running.splice(0)) search.return();
  }

  private async absorb(formula: readonly Term[]): Promise<Infeasible | undefined> {
    const { task } = this;
    const first = this.absorbed < 0;
    task.passedOver ||= formula.length === this.absorbed;
    for (const constraint of formula.slice(Math.max(this.absorbed, 0))) {
      if (!task.add(constraint)) return contradiction(task.instantiated);
      if (this.isYieldDue()) await this.pause();
    }
    this.absorbed = formula.length;
    for (const { point, instances } of first && this.instantiates ? instancesOf(task.problem, task.random) : []) {
      task.instantiated.push(point);
      if (!instances.every((instance) => task.add(instance, point))) return contradictionAt(point, instances, task);
      if (this.isYieldDue()) await this.pause();
    }
    return undefined;
  }

  /** The search that has had the least of its share. */
  private next(): Running | undefined {
    const { task } = this;
    for (const ended of this.running.filter(({ method }) => method.applies?.(task) === false)) this.retire(ended);
    const ready = this.running.filter(({ waiting }) => !waiting);
    const least = ready.length > 0 ? Math.min(...ready.map(({ used }) => used)) : 0;
    const due = this.unstarted.find(
      (m) => (ready.length === 0 || this.steps >= (m.delay ?? 0)) && m.applies?.(task) !== false,
    );
    if (!due) return ready.find(({ used }) => used === least);
    this.unstarted = this.unstarted.filter((method) => method !== due);
    if (due.suits?.(task) === false) return this.next();
    this.running.push({ method: due, search: due.start(task), used: least });
    return this.running.at(-1);
  }

  private step(running: Running): Proposal | undefined {
    const started = performance.now();
    const { done, value } = running.search.next();
    running.used += (performance.now() - started) / running.method.share;
    this.steps++;
    if (done) {
      this.retire(running);
      return value || undefined;
    }
    if (!value) return undefined;
    if (!(value instanceof Promise)) return this.proposalOf(value);
    const wake = (): void => {
      running.waiting = undefined;
    };
    running.waiting = value.then(wake, wake);
    return undefined;
  }

  private retire(ended: Running): void {
    ended.search.return();
    this.running = this.running.filter((running) => running !== ended);
  }

  private proposalOf(derivations: readonly Derivation[]): Proposal | undefined {
    if (!derivations.every((derivation, fun) => isAllowed(derivation, this.task.rules[fun]))) return undefined;
    const bodies = derivations.map(termOf);
    const key = bodies.map(({ id }) => id).join();
    if (this.proposed.has(key)) return undefined;
    this.proposed.set(key, bodies);
    const definitions = this.task.problem.functions.map((f, i) => [f.symbol, lambda(f.parameters, bodies[i])] as const);
    return { kind: "candidate", candidate: new Map(definitions) };
  }

  private isYieldDue(): boolean {
    return performance.now() - this.lastYield > KNOBS.schedule.milliseconds.yield;
  }

  private async pause(): Promise<void> {
    const { context } = this.task;
    await yieldControl(context.signal);
    this.lastYield = performance.now();
    if (this.lastYield - this.lastReport < KNOBS.schedule.milliseconds.report) return;
    this.lastReport = this.lastYield;
    const { made, size } = this.task.progress;
    context.emit({
      kind: "progress",
      engine: this.name,
      text: `${made.toLocaleString("en")} terms, up to size ${size}`,
    });
  }

  private reasonToGiveUp(): string {
    const { made, size, full } = this.task.progress;
    const tried = `${made.toLocaleString("en")} terms, up to size ${size}`;
    return full ? `enumeration ran out of memory after ${tried}` : "enumeration has no further term to try";
  }
}

function contradiction(points: readonly Substitution[], reason = "the constraints contradict each other"): Infeasible {
  return { kind: "infeasible", reason, evidence: { kind: "contradiction", points } };
}

function contradictionAt(point: Substitution, instances: readonly Term[], task: Task): Infeasible {
  const alone = new Task(task.problem, task.context);
  if (instances.every((instance) => alone.add(instance))) return contradiction(task.instantiated);
  return contradiction([point], "no output satisfies the constraints at this input");
}
