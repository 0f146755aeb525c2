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
  /** Those that are trusted. */
  readonly assumptions: Assumption[] = [];
  /** Answers from before something that may have changed them. No verdict rests on one until it is asked again. */
  doubted = new Map<InputKey, Assumption>();
  /** Why they are in doubt. It reads on from "because". */
  cause = "";
  /** The ends of the batches being asked now. */
  readonly batches = new Set<Promise<unknown>>();
  /** The longest that a batch has taken, which bounds the slowest call. */
  latency = 0;
  private readonly positions = new Map<InputKey, number>();
  private calls = 0;
  private milliseconds = 0;

  /** It also gets each answer that is added. */
  private parent?: Store;

  get size(): number {
    return this.assumptions.length + this.doubted.size;
  }

  /** A store in which all of this one's answers are in doubt. */
  inDoubt(cause: string): Store {
    const next = this.successor();
    [next.doubted, this.doubted] = [this.doubted, new Map()];
    for (const [key, position] of this.positions)
      if (position !== PENDING) next.doubted.set(key, this.assumptions[position]);
    next.cause = cause;
    return next;
  }

  /** A store that takes the answers in doubt for true, to guide a search. New answers reach this one too. */
  credulous(): Store {
    const next = this.successor();
    for (const [key, position] of this.positions) if (position !== PENDING) next.add(key, this.assumptions[position]);
    for (const [key, assumption] of this.doubted) next.add(key, assumption);
    next.parent = this;
    return next;
  }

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
    if (this.doubted.size > 0) this.doubted.delete(key);
    if (this.parent && this.parent.find(key) === undefined) this.parent.add(key, assumption);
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

  /** An empty store that knows what calls cost. */
  private successor(): Store {
    const { calls, milliseconds, latency } = this;
    return Object.assign(new Store(), { calls, milliseconds, latency });
  }
}
