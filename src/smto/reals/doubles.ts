// Real functions as oracles that compute in doubles, so that the searches can look for a model of what no solver decides.
import { Store } from "../../oracles/assumptions/store.js";
import { StoredFunction } from "../../oracles/function.js";
import { Meter } from "../../oracles/meter.js";
import type { OracleFunction } from "../../oracles/oracle.js";
import { Fault, localRunner } from "../../oracles/runners/runner.js";
import { functionSort, Real } from "../../terms/sort.js";
import {
  call,
  fresh,
  literal,
  type Apply,
  type Operator,
  type Term,
  type Value,
  type Variable,
} from "../../terms/term.js";
import { rewrite } from "../../terms/traverse.js";
import { Rational } from "../../terms/values/rational.js";
import { isRealFunction } from "./purification.js";

export class Approximator {
  readonly oracles = new Map<Variable, OracleFunction>();
  private readonly symbols = new Map<Operator, Variable>();

  approximate(root: Term): Term {
    return rewrite(root, (term) => {
      if (!isRealFunction(term)) return term;
      return term.args.length === 0 ? literal(inDoubles(term, []), Real) : call(this.symbolFor(term), term.args);
    });
  }

  private symbolFor(term: Apply): Variable {
    const { operator, args } = term;
    const known = this.symbols.get(operator);
    if (known) return known;
    const symbol = fresh(
      operator.name,
      functionSort(
        args.map(({ sort }) => sort),
        Real,
      ),
    );
    const runner = localRunner<Value>((inputs) => inDoubles(term, inputs as Rational[]));
    this.symbols.set(operator, symbol);
    this.oracles.set(symbol, new StoredFunction(symbol, new Store(), runner, new Meter()));
    return symbol;
  }
}

function inDoubles(term: Apply, inputs: readonly Rational[]): Rational {
  const enclosure = term.operator.enclose?.(inputs.map((x) => [x.toNumber(), x.toNumber()]));
  if (typeof enclosure !== "object") throw new Fault("oracle-failed", "has no value that a double holds");
  // A root's exact value is cheap where there is one. A power's may not be.
  const isRoot = inputs.length === 1 || inputs.at(1)?.numerator === 1n;
  const exact = isRoot ? (term.operator.evaluate?.(inputs, term) as Rational | undefined) : undefined;
  return exact ?? Rational.fromNumber(enclosure[0] / 2 + enclosure[1] / 2);
}
