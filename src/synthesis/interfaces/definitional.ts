import { Store } from "../../oracles/assumptions/store.js";
import { StoredFunction } from "../../oracles/function.js";
import { Meter } from "../../oracles/meter.js";
import type { OracleInterface } from "../../oracles/oracle.js";
import { localRunner } from "../../oracles/runners/runner.js";
import { Diagnostic } from "../../support/diagnostic.js";
import { call, isApply, type Value, type Variable } from "../../terms/term.js";
import type { SynthesisProblem } from "../problem.js";

/**
 * SyGuS defines an oracle function as a universal function g with an interface that assumes g(inputs) = output.
 * Where a problem spells that out, this makes g an oracle function, which brings it into the definitional fragment.
 */
export function withDefinitionalOracles(problem: SynthesisProblem, signal: AbortSignal): SynthesisProblem {
  const oracles = new Map(problem.oracles);
  const assuming = problem.interfaces.filter(({ generates }) => generates === "assumption");
  const symbols = assuming.map((oracle) => definedBy(oracle, problem));
  if (symbols.includes(undefined) || new Set(symbols).size < symbols.length) return problem;
  assuming.forEach((oracle, i) => {
    const symbol = symbols[i] as Variable;
    const runner = localRunner((inputs) => soleOutput(oracle, inputs, signal));
    oracles.set(symbol, new StoredFunction(symbol, new Store(), runner, new Meter({})));
  });
  const variables = problem.variables.filter((v) => !oracles.has(v));
  return {
    ...problem,
    variables,
    oracles,
    interfaces: problem.interfaces.filter((oracle) => !assuming.includes(oracle)),
  };
}

function definedBy({ inputs, outputs, generator }: OracleInterface, problem: SynthesisProblem): Variable | undefined {
  if (outputs.length !== 1 || !isApply(generator, "=") || generator.args.length !== 2) return undefined;
  if (inputs.length === 0 || !generator.args.includes(outputs[0])) return undefined;
  return problem.variables.find((g) => g.sort.kind === "Function" && generator.args.includes(call(g, inputs)));
}

async function soleOutput(oracle: OracleInterface, inputs: readonly Value[], signal: AbortSignal): Promise<Value> {
  const responses = await oracle.query(inputs, signal);
  if (responses.length === 1) return responses[0][0];
  throw new Diagnostic("oracle-failed", `${oracle.name} gave ${responses.length} responses where it defines one value`);
}
