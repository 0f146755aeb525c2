// The problem with guessed formulas in place of oracles. Its models are worth checking, and its refutation means nothing.
import type { OracleFunction, OracleFunctions } from "../../../oracles/oracle.js";
import { and, eq, ite } from "../../../terms/build.js";
import { fresh, type Term, type Variable } from "../../../terms/term.js";
import { children, fold, freeVariables, substitute, withChildren } from "../../../terms/traverse.js";
import { asApplication, inputTerms, outputTerm } from "../../analysis/applications.js";
import type { Formula } from "./conjecture.js";
import type { Spelling } from "./spelling.js";
import { isWithin } from "./views.js";

export class Replacer {
  /** What must hold for the replacements to be right. */
  readonly conditions: Term[] = [];
  /** The string variables that the formulas read character by character. */
  readonly spellings = new Map<Variable, Spelling>();
  private readonly done = new Map<Term, Term>();

  constructor(
    private readonly formulas: ReadonlyMap<OracleFunction, Formula>,
    private readonly oracles: OracleFunctions,
  ) {}

  /** The term with a formula in place of each application that is under no binder. */
  replace(root: Term): Term {
    const rebuild = (term: Term, parts: Term[]): Term => {
      const rebuilt = term.kind === "binder" ? term : withChildren(term, parts);
      const application = asApplication(rebuilt, this.oracles);
      const formula = application && this.formulas.get(application.oracle);
      return formula ? this.applied(formula, application.args) : rebuilt;
    };
    return fold(root, rebuild, this.done, (term) => (term.kind === "binder" ? [] : children(term)));
  }

  private applied({ view, body, inverse, exceptions }: Formula, args: readonly Term[]): Term {
    const { oracle, parameters, coordinates, writers } = view;
    const bindings = new Map<Variable, Term>(
      view.variables.map((x) => [x, parameters.includes(x) ? args[parameters.indexOf(x)] : fresh(x.name, x.sort)]),
    );
    for (const [i, arg] of args.entries()) {
      const own = freeVariables(writers[i]);
      const codes = view.variables.filter((x) => own.has(x)).map((x) => bindings.get(x) as Variable);
      this.equate(arg, { codes, text: substitute(writers[i], bindings) });
    }
    this.conditions.push(
      ...coordinates.map((coordinate) => isWithin(bindings.get(coordinate.variable) as Term, coordinate)),
    );
    let value = substitute(body, bindings);
    if (inverse) {
      const result = fresh("result", value.sort);
      this.conditions.push(eq(result, value), substitute(inverse(result), bindings));
      value = result;
    }
    return exceptions.reduce((rest, { inputs, output }) => {
      const isHere = and(inputTerms({ oracle, inputs }).map((input, i) => eq(args[i], input)));
      return ite(isHere, outputTerm(oracle, output), rest);
    }, value);
  }

  private equate(arg: Term, spelling: Spelling): void {
    const { codes, text } = spelling;
    const isSpelt = arg.kind === "variable" && arg.sort.kind === "String" && codes.length > 0;
    const earlier = isSpelt ? this.spellings.get(arg) : undefined;
    if (isSpelt && !earlier) this.spellings.set(arg, spelling);
    else if (earlier?.codes.length === codes.length)
      this.conditions.push(...codes.map((code, i) => eq(code, earlier.codes[i])));
    else this.conditions.push(eq(arg, text));
  }
}
