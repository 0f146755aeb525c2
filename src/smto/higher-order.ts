import type { OracleFunctions } from "../oracles/oracle.js";
import { eq } from "../terms/build.js";
import { evaluate } from "../terms/evaluation/evaluate.js";
import { functionSort } from "../terms/sort.js";
import { call, fresh, valueTerm, type Substitution, type Term, type Variable } from "../terms/term.js";
import { children, fold, withChildren } from "../terms/traverse.js";
import { asApplication, recall, takesFunctions, unknownsIn } from "./analysis/applications.js";

/**
 * Keeps oracles that take functions from the solver, which is first-order. Each application becomes a fresh
 * function of its free variables: θ(λy. y + x) is shown as θ′(x).
 */
export class StandIns {
  private readonly standIns = new Map<Term, { symbol: Variable; parameters: Variable[] }>();
  private readonly hidden = new Map<Term, Term>();
  private readonly needed: boolean;

  constructor(private readonly oracles: OracleFunctions) {
    this.needed = [...oracles.values()].some(takesFunctions);
  }

  hide(root: Term): Term {
    if (!this.needed) return root;
    const replace = (term: Term, parts: Term[]): Term =>
      this.isHigherOrder(term) ? this.standIn(term) : withChildren(term, parts);
    return fold(root, replace, this.hidden, (term) => (this.isHigherOrder(term) ? [] : children(term)));
  }

  /** What the stored answers say about the stand-ins, at the model's values of their parameters. */
  assumptions(model: Substitution): Term[] {
    return [...this.standIns].flatMap(([application, { symbol, parameters }]) => {
      // The value for one interpretation of a free function says nothing about the others.
      if (unknownsIn(application, this.oracles).length > parameters.length) return [];
      const value = evaluate(application, model, recall(this.oracles));
      const inputs = parameters.map((parameter) => model.get(parameter));
      if (value === undefined || !inputs.every((input) => input !== undefined)) return [];
      return [eq(call(symbol, inputs), valueTerm(value, application.sort))];
    });
  }

  private isHigherOrder(term: Term): boolean {
    const application = asApplication(term, this.oracles);
    return application !== undefined && takesFunctions(application.oracle);
  }

  private standIn(application: Term): Term {
    const parameters = unknownsIn(application, this.oracles).filter(({ sort }) => sort.kind !== "Function");
    const sorts = parameters.map(({ sort }) => sort);
    const symbol = fresh("answer", functionSort(sorts, application.sort));
    this.standIns.set(application, { symbol, parameters });
    return call(symbol, parameters);
  }
}
