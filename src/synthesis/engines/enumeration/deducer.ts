// Where inverse semantics for a theory plug in: they work from the wanted outputs down to terms of a bank.
import type { Value } from "../../../terms/term.js";
import type { SynthesisProblem } from "../../problem.js";
import type { Bank, BankOptions } from "./bank/bank.js";
import type { Derivation, Rules } from "./bank/rules.js";
import type { Search, Task } from "./task.js";
import type { Point } from "./vectors/space.js";

export interface Deducer {
  readonly name: string;
  /** Its share of the time. The enumerator's own searches have about 3 between them. */
  readonly share: number;
  /** Whether the grammar is of its kind. It is cheap. */
  suits(rules: Rules): boolean;
  /**
   * Looks for a derivation from the start symbol that gives each point its output. It yields every millisecond or so.
   * It is begun anew, with more examples, if its answer is refuted.
   */
  deduce(goal: Deduction): Generator<void, Derivation | undefined>;
}

export interface Deduction {
  readonly problem: SynthesisProblem;
  readonly rules: Rules;
  readonly points: readonly Point[];
  readonly outputs: readonly Value[];
  /** A new bank, in place of the last one. */
  bank(rules: Rules, points: readonly Point[], options?: BankOptions): Bank;
}

/** Runs a deducer for as long as every example has one output. */
export function* searchByDeduction(task: Task, deducer: Deducer): Search {
  const { problem, examples } = task;
  for (let version = -1; version < examples.version;) {
    version = examples.version;
    const outputs = examples.list.map(({ output }) => output);
    if (!outputs.every((output) => output !== undefined)) return;
    const found = yield* deducer.deduce({
      problem,
      rules: task.rules[0],
      points: examples.list.map(({ point }) => point),
      outputs,
      bank: (rules, points, options) => task.bank(deducer.name, rules, points, options),
    });
    if (found && examples.failedBy(found).length === 0) yield [found];
  }
}
