import type { Term, Value, Variable } from "../terms/term.js";

/** The assumption θ(inputs) = output. */
export interface Assumption {
  readonly inputs: readonly Value[];
  readonly output: Value;
}

/** An integer, a number with a fraction or an exponent, or a string. */
export type SourceLiteral = bigint | number | string;

/**
 * An oracle function θ with all that it has said. It is never asked again for an answer that is trusted.
 * A function-sorted input is a closed lambda. Calls throw `Stopped` when the signal aborts or the budget of calls ends.
 */
export interface OracleFunction {
  readonly symbol: Variable;
  /** In the order they were learnt. The list only grows while a query runs. */
  readonly assumptions: readonly Assumption[];
  /** The measured time that one more call in a batch takes, or undefined before the first call. */
  readonly millisecondsPerCall: number | undefined;
  /** How many calls it makes at once. A narrower batch takes no less time. */
  readonly lanes: number;
  /** How many new calls the query may still make, to all its oracles together; Infinity if there is no budget. */
  readonly allowance: number;
  /** The numbers and strings that are written in its source, if that can be read. */
  readonly literals: readonly SourceLiteral[];
  /** Whether a Real among these inputs is one that no double holds, and reaches its code as the nearest double. */
  rounds(inputs: readonly Value[]): boolean;
  /** What it has already said about these inputs. Makes no call, and counts the assumption as reused. */
  known(inputs: readonly Value[]): Value | undefined;
  /** Whether it is being asked about these inputs now, so that asking again only waits for that call. */
  isPending(inputs: readonly Value[]): boolean;
  /** Throws a Diagnostic that names the oracle, the input and its own message if it fails. */
  ask(inputs: readonly Value[], signal: AbortSignal): Promise<Value>;
  /** Asks about many speculative inputs, in parallel where that is safe. A failure is noted, and yields undefined. */
  probe(batch: readonly (readonly Value[])[], signal: AbortSignal): Promise<(Value | undefined)[]>;
  /** Why it failed on these inputs, if it did. Such an input supports no verdict. */
  failure(inputs: readonly Value[]): Error | undefined;
  /** Shows `listener` each new answer, until the result is called. If it throws, so does the call that got the answer. */
  watch(listener: (assumption: Assumption) => void): () => void;
}

export type OracleFunctions = ReadonlyMap<Variable, OracleFunction>;

/** A free oracle interface, from `oracle-constraint` or `oracle-assume`. It may answer one query differently each time. */
export interface OracleInterface {
  readonly name: string;
  readonly generates: "constraint" | "assumption" | "advice";
  /** Fresh variables. */
  readonly inputs: readonly Variable[];
  readonly outputs: readonly Variable[];
  /** For an input that is tied to a declared variable or to a function to synthesize: that symbol. */
  readonly sources: ReadonlyMap<Variable, Variable>;
  /** A formula over the inputs, the outputs and global symbols. */
  readonly generator: Term;
  /** The numbers and strings that are written in its source, if that can be read. */
  readonly literals?: readonly SourceLiteral[];
  /** One row of outputs per response. */
  query(inputs: readonly Value[], signal: AbortSignal): Promise<Value[][]>;
}

/** One exchange with an oracle, as it is shown to people. */
export interface OracleCall {
  readonly oracle: string;
  readonly inputs: readonly Term[];
  readonly outputs: readonly Term[];
  /** The answer came from a stored assumption. */
  readonly reused: boolean;
}
