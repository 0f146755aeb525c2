import { afterAll } from "vitest";
import type { Limits } from "../../src/oracles/meter.js";
import type { SmtoContext, SmtoEvent, SmtoProblem } from "../../src/smto/problem.js";
import { solveSmto } from "../../src/smto/solve.js";
import { openSolvers } from "../../src/solver/pool.js";
import type { Solvers } from "../../src/solver/solver.js";
import { termValue, type Value } from "../../src/terms/term.js";
import { testInterface, testOracle } from "../support/oracles.js";
import { smtoProblem, type Bindings } from "../support/parse.js";

export const STRATEGIES = ["textbook", "auto"] as const;

export const solvers = openSolvers();
afterAll(() => solvers.close());

/** A solver that never answers, for what must be settled without one. */
export const noSolvers: Solvers = {
  acquire() {
    const never = (_: unknown, signal: AbortSignal) =>
      new Promise<never>((_, reject) => signal.addEventListener("abort", () => reject(signal.reason)));
    return { check: never, valuesOf: never, simplify: never, release() {} };
  },
  warm() {},
  async close() {},
};

export function isPrime(n: bigint) {
  for (let d = 2; d * d <= Number(n); d++) if (Number(n) % d === 0) return false;
  return n > 1n;
}

type Implementations = Record<string, (...inputs: never[]) => unknown>;

/** Binds oracles by name, and writes down each call as "f(1,2)". */
export function bindings(implementations: Implementations, asked: string[] = [], limits: Limits = {}): Bindings {
  const logged =
    <T>(name: string) =>
    (...inputs: Value[]) => {
      asked.push(`${name}(${inputs.join()})`);
      return implementations[name](...(inputs as never[])) as T;
    };
  return {
    function: ({ symbol }) => testOracle(symbol, logged<Value>(symbol.name), limits),
    interface: (command) => testInterface(command, logged<Value[][]>(command.implementation.name)),
  };
}

export function contextOf<Event>(events: Event[], options: Partial<SmtoContext> = {}) {
  const defaults = { solvers, strategy: "auto" as const, seed: 1, signal: new AbortController().signal };
  return {
    ...defaults,
    deadline: Infinity,
    nextRound: async () => {},
    ...options,
    emit: (e: Event) => void events.push(e),
  };
}

export function pose(text: string, implementations: Implementations = {}) {
  const asked: string[] = [];
  const problem = smtoProblem(text, bindings(implementations, asked));
  async function solve(options: Partial<SmtoContext> = {}, changes: Partial<SmtoProblem> = {}) {
    const events: SmtoEvent[] = [];
    const answer = await solveSmto({ ...problem, ...changes }, contextOf(events, options));
    const model = answer.kind === "sat" ? [...answer.model] : [];
    const values = Object.fromEntries(model.map(([symbol, term]) => [symbol.name, termValue(term)]));
    return { answer, events, asked, values: values as Record<string, bigint> };
  }
  return { problem, asked, solve };
}

export function ints(names: string) {
  return names.replace(/\w+/g, "(declare-const $& Int)");
}
