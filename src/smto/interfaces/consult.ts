// Free oracle interfaces: choosing their inputs, and turning their responses into formulas.
import type { OracleCall, OracleFunctions, OracleInterface } from "../../oracles/oracle.js";
import { evaluate, reduce } from "../../terms/evaluation/evaluate.js";
import {
  isApply,
  termValue,
  TRUE,
  valueTerm,
  type Call,
  type Substitution,
  type Term,
  type Value,
  type Variable,
} from "../../terms/term.js";
import { substitute, subterms } from "../../terms/traverse.js";
import { defaultTerm } from "../../terms/values/values.js";
import { recall } from "../analysis/applications.js";
import { bindsMore, match } from "../analysis/matching.js";

/** A generator with several applications matches every combination of ground ones, so there must be a limit. */
const MAX_MATCHES = 1024;

type Valuation = (term: Term) => Term | undefined;

/**
 * The inputs worth asking about under `model`, as in the paper's "Inferring inputs for additional oracles".
 * An input takes the value of its source, or else the generator's applications are matched against those of `terms`:
 * if f(7) occurs there and the generator is f(z) = y, then z is 7.
 */
export function inferInputs(
  oracle: OracleInterface,
  terms: readonly Term[],
  model: Substitution,
  oracles: OracleFunctions,
): Value[][] {
  const valueOf: Valuation = (term) => {
    const value = evaluate(term, model, recall(oracles));
    return value === undefined ? undefined : valueTerm(value, term.sort);
  };
  const tied = new Map<Variable, Term>();
  for (const [input, source] of oracle.sources) if (model.has(source)) tied.set(input, model.get(source) as Term);

  let bindings: Substitution[] = [tied];
  for (const pattern of callsIn([oracle.generator])) {
    if (!bindsMore(pattern.args, oracle.inputs, bindings[0])) continue;
    const rows = groundArguments(pattern.callee, terms, valueOf);
    const matches = bindings.flatMap((binding) =>
      rows.flatMap((row) => match(pattern.args, row, oracle.inputs, binding) ?? []),
    );
    if (matches.length > 0) bindings = matches.slice(0, Math.max(MAX_MATCHES, rows.length));
  }
  const rows = bindings.map((binding) =>
    oracle.inputs.map(
      (input) => binding.get(input) ?? equatedValue(input, oracle, binding, valueOf) ?? likeliestValue(input, model),
    ),
  );
  return distinct(rows).map((row) => row.map(termValue));
}

function callsIn(terms: readonly Term[]): Call[] {
  return subterms(terms).filter((term) => term.kind === "call");
}

function groundArguments(callee: Term, terms: readonly Term[], valueOf: Valuation): Term[][] {
  const rows = callsIn(terms).flatMap((term) => (term.callee === callee ? [term.args.map(valueOf)] : []));
  return distinct(rows.filter((row): row is Term[] => !row.includes(undefined)));
}

function distinct(rows: readonly Term[][]): Term[][] {
  return [...new Map(rows.map((row) => [row.map((term) => term.id).join(), row])).values()];
}

/** The value of what the generator compares the input with, such as f(x) for the y of a membership query. */
function equatedValue(
  input: Variable,
  { generator }: OracleInterface,
  binding: Substitution,
  valueOf: Valuation,
): Term | undefined {
  for (const term of subterms(generator)) {
    if (!(isApply(term, "=") || isApply(term, "distinct")) || !term.args.includes(input)) continue;
    const value = term.args.map((side) => valueOf(substitute(side, binding))).find((side) => side !== undefined);
    if (value) return value;
  }
  return undefined;
}

/** Any input is a legal one, so with nothing better to go on the model's nearest symbol supplies it. */
function likeliestValue(input: Variable, model: Substitution): Term {
  const alike = [...model].filter(([symbol]) => symbol.sort === input.sort);
  const nearest = alike.find(([symbol]) => symbol.name === input.name) ?? alike[0];
  return nearest?.[1] ?? defaultTerm(input.sort);
}

/** Queries the oracle once. Each response instantiates the generator; instances that say nothing are left out. */
export async function consult(
  oracle: OracleInterface,
  values: readonly Value[],
  signal: AbortSignal,
): Promise<{ formulas: Term[]; calls: OracleCall[] }> {
  const inputs = oracle.inputs.map((input, i) => valueTerm(values[i], input.sort));
  const parameters = [...oracle.inputs, ...oracle.outputs];
  const calls = (await oracle.query(values, signal)).map((response) => {
    const outputs = oracle.outputs.map((output, i) => valueTerm(response[i], output.sort));
    return { oracle: oracle.name, inputs, outputs, reused: false };
  });
  const formulas = calls.map(({ outputs }) => {
    const binding = new Map([...inputs, ...outputs].map((term, i) => [parameters[i], term]));
    return reduce(substitute(oracle.generator, binding));
  });
  return { formulas: formulas.filter((formula) => formula !== TRUE), calls };
}
