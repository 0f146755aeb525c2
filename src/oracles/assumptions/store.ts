import { printDeclarations } from "../../terms/printing/print.js";
import { isTerm, type Value } from "../../terms/term.js";
import { expand } from "../../terms/traverse.js";
import { valueKey } from "../../terms/values/values.js";
import type { Assumption } from "../oracle.js";

/** Equal exactly for equal tuples of one signature. */
export type InputKey = string | number;

/** The position of inputs that are being asked now. */
const PENDING = -1;
const SMALL = 2n ** 53n;

export function inputKey(inputs: readonly Value[]): InputKey {
  if (inputs.length === 1) {
    const [only] = inputs;
    return typeof only === "bigint" && -SMALL < only && only < SMALL ? Number(only) : keyOf(only);
  }
  return inputs.map(keyOf).join();
}

/** A store outlives definitions, so a function is known by what the names in it mean now. */
function keyOf(input: Value): string {
  if (!isTerm(input) || input.sort.kind !== "Function") return valueKey(input);
  const term = expand(input);
  return [valueKey(term), ...printDeclarations([term])].join(" ");
}

/** All that one oracle has said under one signature, and what its calls cost. It outlives queries and scopes. */
export class Store {
  readonly assumptions: Assumption[] = [];
  /** The ends of the batches being asked now. */
  readonly batches = new Set<Promise<unknown>>();
  /** The longest that a batch has taken, which bounds the slowest call. */
  latency = 0;
  private readonly positions = new Map<InputKey, number>();
  private calls = 0;
  private milliseconds = 0;

  /** The position in `assumptions` of the answer to these inputs. */
  find(key: InputKey): number | undefined {
    const position = this.positions.get(key);
    return position === PENDING ? undefined : position;
  }

  isPending(key: InputKey): boolean {
    return this.positions.get(key) === PENDING;
  }

  /** Marks the inputs as being asked, unless they are or have been. `add` or `abandon` must follow. */
  claim(key: InputKey): boolean {
    if (this.positions.has(key)) return false;
    this.positions.set(key, PENDING);
    return true;
  }

  abandon(key: InputKey): void {
    if (this.isPending(key)) this.positions.delete(key);
  }

  add(key: InputKey, assumption: Assumption): void {
    this.positions.set(key, this.assumptions.push(assumption) - 1);
  }

  get millisecondsPerCall(): number | undefined {
    return this.calls === 0 ? undefined : this.milliseconds / this.calls;
  }

  /** Earlier batches fade, so that the cost follows the inputs now being asked. */
  recordCost(calls: number, milliseconds: number): void {
    this.calls = 0.8 * this.calls + calls;
    this.milliseconds = 0.8 * this.milliseconds + milliseconds;
    this.latency = Math.max(this.latency, milliseconds);
  }
}
