import type { InterfaceDeclaration } from "../language/commands/actions.js";
import type { Span } from "../support/diagnostic.js";
import { abortable, yieldControl } from "../support/stop.js";
import type { Value } from "../terms/term.js";
import { describeCall } from "./describe.js";
import type { Meter, OracleUsage } from "./meter.js";
import type { OracleInterface } from "./oracle.js";
import { Fault, type Runner } from "./runners/runner.js";

export interface MeteredInterface extends OracleInterface {
  readonly usage: OracleUsage;
}

/** A free interface for one query. Nothing is stored, since it may answer differently each time. */
export function meteredInterface(
  declaration: InterfaceDeclaration,
  runner: Runner<Value[][]>,
  meter: Meter,
  span?: Span,
): MeteredInterface {
  const { name, generates, inputs, outputs, sources, generator } = declaration;
  const usage = { oracle: name, calls: 0, reused: 0, failures: 0, milliseconds: 0 };
  const sorts = inputs.map((input) => input.sort);

  async function query(values: readonly Value[], signal: AbortSignal): Promise<Value[][]> {
    const outcomes: (Value[][] | Fault)[] = [];
    const report = (_index: number, outcome: Value[][] | Fault): void => void outcomes.push(outcome);
    const job = { batch: [values], usage, timeout: meter.timeout, latency: 0, signal, report };
    while (outcomes.length === 0) {
      await yieldControl(signal);
      await abortable<unknown>(meter.allowance < 1 ? meter.replenished() : meter.run(runner, job), signal);
    }
    const [outcome] = outcomes;
    if (!(outcome instanceof Fault)) return outcome;
    usage.failures++;
    throw outcome.about(`The oracle call ${describeCall(name, values, sorts)}`, span);
  }

  return { name, generates, inputs, outputs, sources, generator, usage, query, literals: runner.traits?.literals };
}
