// Real stores over functions that run in the test's own thread.
import { Store } from "../../src/oracles/assumptions/store.js";
import { StoredFunction } from "../../src/oracles/function.js";
import { meteredInterface, type MeteredInterface } from "../../src/oracles/interface.js";
import { Meter, type Limits } from "../../src/oracles/meter.js";
import type { OracleFunction, OracleFunctions, OracleInterface } from "../../src/oracles/oracle.js";
import { localRunner } from "../../src/oracles/runners/runner.js";
import type { Value, Variable } from "../../src/terms/term.js";

/** `compute` takes and gives `Value`s as they are. Pass another oracle's `store` to begin a new query on it. */
export function testOracle<Inputs extends Value[]>(
  symbol: Variable,
  compute: (...inputs: Inputs) => Value | Promise<Value>,
  options: Limits & { readonly store?: Store } = {},
): StoredFunction {
  const runner = localRunner((inputs) => compute(...(inputs as Inputs)));
  return new StoredFunction(symbol, options.store ?? new Store(), runner, new Meter(options));
}

export function oracleMap(...oracles: OracleFunction[]): OracleFunctions {
  return new Map(oracles.map((oracle) => [oracle.symbol, oracle]));
}

/** `respond` gives one row of outputs per response. */
export function testInterface<Inputs extends Value[]>(
  shape: Pick<OracleInterface, "inputs" | "outputs" | "generator"> & Partial<Omit<OracleInterface, "query">>,
  respond: (...inputs: Inputs) => Value[][] | Promise<Value[][]>,
  limits: Limits = {},
): MeteredInterface {
  const runner = localRunner((inputs) => respond(...(inputs as Inputs)));
  const declaration = { name: "oracle", generates: "constraint" as const, sources: new Map(), ...shape };
  return meteredInterface(declaration, runner, new Meter(limits));
}
