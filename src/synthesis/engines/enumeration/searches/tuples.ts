// The search that serves every problem: a bank for each function, and each tuple of their terms against the clauses.
import type { Value } from "../../../../terms/term.js";
import { valueKey } from "../../../../terms/values/values.js";
import { testPoints } from "../../../verification/points.js";
import type { Bank } from "../bank/bank.js";
import { isSelfContained, type Derivation } from "../bank/rules.js";
import type { Clause } from "../goals/clauses.js";
import { KNOBS } from "../knobs.js";
import type { Search, Task } from "../task.js";
import { gather, layoutOf, type Point } from "../vectors/space.js";

/**
 * Which terms count as the same. Those that agree at the clauses' points are interchangeable only while those points
 * are all that matters. Otherwise random probes are added, and as a last resort every term stands alone.
 */
type Equivalence = "points" | "probes" | "none";

interface Check {
  readonly functions: readonly number[];
  passes(): boolean;
}

/** For one function, the first candidate is a smallest one. For several, the largest of them is as small as can be. */
export function* searchTuples(task: Task): Search {
  const { excluded, weights } = task.problem;
  const syntaxMatters = !task.rules.every(isSelfContained) || Boolean(excluded?.length) || Boolean(weights?.length);
  const active: Clause[] = [];
  for (let equivalence: Equivalence = syntaxMatters ? "none" : "points"; ;) {
    if (equivalence === "points" && (task.passedOver || active.some(({ open }) => open))) equivalence = "probes";
    const pass: Pass = new Pass(task, active, equivalence);
    yield* pass.run();
    if (pass.outdated) continue;
    if (pass.banks.some((bank) => bank.full)) return;
    if (equivalence === "probes") equivalence = "none";
    else return pass.conclusive && !task.passedOver ? task.exhausted(active) : undefined;
  }
}

/** One enumeration, on the points of the active clauses. A clause that refutes what they allow becomes active. */
class Pass {
  readonly banks: readonly Bank[];
  /** The banks have merged terms that should now be told apart. */
  outdated = false;
  /** For each function, where each point is in its bank. */
  private readonly positions: Map<string, number>[];
  private readonly checks: Check[];
  private readonly selfContained: boolean;
  private readonly ids: number[];
  private readonly derivations: (Derivation | undefined)[] = [];
  private effort = 0;
  private steps = 0;
  private lastStep = Infinity;

  constructor(
    private readonly task: Task,
    private readonly active: Clause[],
    private readonly equivalence: Equivalence,
  ) {
    this.selfContained = task.rules.every(isSelfContained);
    const points = task.rules.map((_, fun) => this.pointsFor(fun));
    const options = { megabytes: KNOBS.tuples.megabytes / points.length, syntactic: equivalence === "none" };
    this.banks = task.rules.map((rules, fun) => task.bank(`tuples ${fun}`, rules, [...points[fun].values()], options));
    this.positions = points.map((byKey) => new Map([...byKey.keys()].map((key, i) => [key, i])));
    this.ids = points.map(() => 0);
    this.checks = active.map((clause) => this.checkOf(clause));
  }

  /** Whether having found nothing proves that there is nothing. */
  get conclusive(): boolean {
    return this.banks.every((bank) => bank.saturated) && !this.task.interpreter.doubtful;
  }

  *run(): Search {
    for (let size = 1; ; yield) {
      const growing = this.banks.filter((bank) => !bank.ended);
      const bank = growing.reduce((least, next) => (next.size < least.size ? next : least), growing[0]);
      // An outdated pass goes on for a while, since its next hit may be right, or show another clause to be needed.
      if (!bank || (this.outdated && bank.size > size) || this.steps++ > this.lastStep) return;
      size = bank.size;
      bank.grow();
      const newest = this.banks.indexOf(bank);
      if (bank.goal.count > bank.goal.fresh) yield* this.extend(this.orderFrom(newest), 0);
    }
  }

  private pointsFor(fun: number): Map<string, Point> {
    if (!this.selfContained) return new Map();
    const { problem, random, landmarks } = this.task;
    const points = this.active.flatMap(({ sites }) =>
      sites.filter((site) => site.fun === fun).map(({ point }) => point),
    );
    if (this.equivalence === "probes") {
      const sorts = problem.functions[fun].parameters.map(({ sort }) => sort);
      const wanted = points.length + KNOBS.tuples.probes;
      for (const probe of testPoints(sorts, [...landmarks.values()].flat(), random)) {
        if (points.push(probe) >= wanted || sorts.length === 0) break;
      }
    }
    return new Map(points.map((point) => [keyOf(point), point]));
  }

  /** The functions in an order that lets clauses be checked early. */
  private orderFrom(first: number): number[] {
    const order = [first];
    while (order.length < this.banks.length) {
      const rest = [...this.banks.keys()].filter((fun) => !order.includes(fun));
      const gain = rest.map((fun) => this.checksAt([...order, fun], order.length).length);
      order.push(rest[gain.indexOf(Math.max(...gain))]);
    }
    return order;
  }

  /** The checks that become possible once the function at `depth` has its term. */
  private checksAt(order: readonly number[], depth: number): Check[] {
    const lastOf = (functions: readonly number[]): number =>
      Math.max(...functions.map((fun) => (order.includes(fun) ? order.indexOf(fun) : Infinity)));
    return this.checks.filter(({ functions }) => lastOf(functions) === depth);
  }

  /** Tries the new terms of the first function in `order` with all the terms of the others. */
  private *extend(order: readonly number[], depth: number): Search {
    const fun = order[depth];
    const { goal } = this.banks[fun];
    let checks = this.checksAt(order, depth);
    let known = this.checks.length;
    const end = depth === 0 ? goal.count : goal.stored;
    for (let id = depth === 0 ? goal.fresh : 0; id < end && this.steps <= this.lastStep; id++) {
      if (this.passes(checks, fun, id)) yield* depth + 1 < order.length ? this.extend(order, depth + 1) : this.offer();
      if (known < this.checks.length) [checks, known] = [this.checksAt(order, depth), this.checks.length];
      if (this.effort < KNOBS.tuples.effort.step) continue;
      this.effort = 0;
      this.steps++;
      yield;
    }
  }

  /** A check that fails moves forward, as it is likely to fail again. */
  private passes(checks: Check[], fun: number, id: number): boolean {
    this.ids[fun] = id;
    this.derivations[fun] = undefined;
    this.effort++;
    for (let i = 0; i < checks.length; i++) {
      const check = checks[i];
      if (check.passes()) continue;
      checks[i] = checks[i >> 1];
      checks[i >> 1] = check;
      return false;
    }
    return true;
  }

  private *offer(): Search {
    const { clauses, interpreter } = this.task;
    for (let i = 0, offered = false; i < clauses.length || !offered; i++) {
      if (i === clauses.length) {
        yield this.banks.map((_, fun) => this.derivationOf(fun));
        offered = true;
      }
      if (i < clauses.length && !interpreter.allows(clauses[i], this.derivationOf)) return this.activate(clauses[i]);
      if (i % 64 === 63) yield;
    }
    this.task.passedOver = true;
    if (this.equivalence === "points") [this.outdated, this.lastStep] = [true, -1];
  }

  private activate(clause: Clause): void {
    this.effort += 10 * KNOBS.tuples.effort.interpreted;
    if (this.active.includes(clause)) return;
    this.active.push(clause);
    this.checks.push(this.checkOf(clause));
    if (this.equivalence === "none") return;
    this.outdated = true;
    this.lastStep = Math.min(this.lastStep, 1.5 * this.steps);
  }

  private readonly derivationOf = (fun: number): Derivation =>
    (this.derivations[fun] ??= this.banks[fun].derivation(this.banks[fun].goal, this.ids[fun]));

  private checkOf(clause: Clause): Check {
    const reads = clause.sites.map(({ fun, point }) => ({ fun, at: this.positions[fun].get(keyOf(point)) ?? -1 }));
    const functions = this.selfContained ? clause.functions : [...this.banks.keys()];
    if (!clause.open && reads.every(({ at }) => at >= 0)) return { functions, passes: this.reader(clause, reads) };
    const passes = (): boolean => {
      this.effort += KNOBS.tuples.effort.interpreted;
      return this.task.interpreter.allows(clause, this.derivationOf);
    };
    return { functions, passes };
  }

  /** Judges a clause by the vectors. Where few bits decide it, each verdict is worked out once. */
  private reader(clause: Clause, reads: readonly { fun: number; at: number }[]): () => boolean {
    const { banks, ids } = this;
    const compiled = (): boolean => {
      this.effort += KNOBS.tuples.effort.compiled * reads.length;
      const values = reads.map(({ fun, at }) => banks[fun].value(banks[fun].goal, ids[fun], at));
      return !values.includes(undefined) && clause.allows(values as Value[]);
    };
    const layouts = reads.map(({ fun }) => layoutOf(banks[fun].goal.sort));
    const widths = layouts.map((layout) => (layout.kind === "slices" ? layout.width : Infinity));
    const bits = widths.reduce((a, b) => a + b, 0);
    if (bits > KNOBS.tuples.tabulatedBits) return compiled;
    const verdicts = new Int8Array(2 ** bits);
    return () => {
      let key = 0;
      for (let i = 0; i < reads.length; i++) {
        const { fun, at } = reads[i];
        const { data, stride } = banks[fun].goal;
        key = (key << widths[i]) | gather(data, ids[fun] * stride, widths[i], at);
      }
      this.effort += KNOBS.tuples.effort.tabulated;
      return (verdicts[key] ||= compiled() ? 1 : -1) > 0;
    };
  }
}

function keyOf(point: Point): string {
  return point.map(valueKey).join();
}
