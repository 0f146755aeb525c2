// Random synthesis problems. Brute force over the grammar and the inputs judges them, with native Z3 where those have no end.
import type { Output } from "../../src/session/outputs.js";
import type { Random } from "../../src/support/random.js";
import { headOf, type SExpr } from "../../src/syntax/sexpr.js";
import { printTerm } from "../../src/terms/printing/print.js";
import { unlambda } from "../../src/terms/term.js";
import { sexpr } from "../support/parse.js";
import type { Judge } from "../support/z3.js";
import { derives, printGrammar, randomGrammar, termsOf, type Grammar } from "./grammars.js";
import { compare, functionOf, meaning, pointsOf, range, type Point } from "./semantics.js";
import { application, ARITHMETIC, BITS, constant, randomTerm, type Production } from "./terms.js";
import type { Oracles, Trial } from "./trial.js";
import { declarationOf, NIBBLE, type SortName, type Twin } from "./twins.js";

interface Problem {
  readonly sort: SortName;
  readonly result: SortName;
  readonly parameters: readonly string[];
  readonly grammar?: Grammar;
  readonly assumption: string;
  /** Over f and the variables a, b, c and d. */
  readonly constraints: readonly string[];
  /** Bodies that may well be solutions. */
  readonly samples: readonly string[];
  readonly isLoop?: boolean;
  /** The assumption leaves only inputs that are in the grid. */
  readonly isFinite?: boolean;
}

/** A problem with what the query adds. */
interface Query extends Problem {
  readonly oracles: readonly Twin[];
  /** For `optimize-synth`. */
  readonly goals: readonly { readonly sign: number; readonly text: string }[];
  /** A syntactic oracle forbids this operator. */
  readonly forbidden?: string;
}

const VARIABLES = ["a", "b", "c", "d"];
const GRIDS = {
  Int: pointsOf({ a: range(-3, 4), b: range(0, 3) }),
  [NIBBLE]: pointsOf({ a: range(0, 15), b: range(0, 15) }),
};

/** Syntactic oracles, each of which forbids one operator and suggests another. */
export const ADVISERS = [
  ["Int", "+", "(- _ _)"],
  ["Int", "-", "(+ x _)"],
  ["Int", "*", "(ite _ _ 1)"],
  [NIBBLE, "bvadd", "(bvxor _ _)"],
  [NIBBLE, "bvor", "(bvneg _)"],
].map(([sort, forbidden, suggested], i) => {
  const reply = [
    ["forbid", `(${forbidden} _ _)`],
    ["suggest", suggested],
  ];
  return { name: `adviser${i}`, sort, forbidden, js: `export const adviser${i} = () => ${JSON.stringify(reply)};` };
});

function specification(random: Random, sort: SortName, oracle: Twin | undefined): Problem {
  const parameters = ["x", "y"].slice(0, random.pick([0, 1, 1, 1, 2, 2]));
  const result = random.chance(0.2) ? "Bool" : sort;
  const grammar = random.chance(0.7) ? randomGrammar(random, sort, result, parameters) : undefined;
  const theory = sort === "Int" ? ARITHMETIC : BITS;
  const leaves = (names: readonly string[]) => names.map((name): Production => [sort, name]);
  const samples = grammar ? termsOf(grammar) : [randomTerm(random, result, 2, leaves(parameters), theory)];
  const oracles = oracle ? [application(oracle)] : [];
  const term = (wanted: SortName, ...more: Production[]) =>
    randomTerm(random, wanted, 2, [...oracles, ...more], [...leaves(["a", "b"]), ...theory]);
  const planted =
    samples.length > 0 && random.chance(0.75)
      ? random.pick(samples)
      : randomTerm(random, result, 2, [...oracles, ...leaves(parameters)], theory);

  const at = (args: readonly string[]) => (args.length > 0 ? `(f ${args.join(" ")})` : "f");
  const agrees = (args: readonly string[]) =>
    `(= ${at(args)} ${planted.replace(/(?<!#)\b[xy]\b/g, (name) => args[parameters.indexOf(name)])})`;
  const variables = VARIABLES.slice(0, parameters.length);
  const shapes = [
    () => agrees(variables),
    () => `(or ${agrees(variables)} ${term("Bool")})`,
    () =>
      Array.from({ length: 4 }, () => agrees(parameters.map(() => constant(random, sort)))).reduce(
        (a, b) => `(and ${a} ${b})`,
      ),
    () =>
      term(
        "Bool",
        [result, at(variables)],
        [result, at(variables)],
        [result, `(ite $B ${at(variables)} ${constant(random, result)})`],
      ),
    () => term("Bool", application({ name: "f", parameters: parameters.map(() => sort), result })),
    () => `(= ${at(variables)} ${term(result)})`,
  ];
  const constraints = Array.from({ length: 1 + random.below(2) }, () => random.pick(shapes)());
  const bounded = sort === "Int" && random.chance(oracle ? 0.9 : 0.3);
  const assumption = bounded ? "(and (<= (- 3) a 4) (<= 0 b 3))" : random.chance(0.15) ? term("Bool") : "true";
  return { sort, result, parameters, grammar, assumption, constraints, samples, isFinite: bounded || sort === NIBBLE };
}

/** A loop over two integers, whose body may call the oracle. */
function invariant(random: Random, oracle: Twin | undefined): Problem {
  const n = () => constant(random, "Int");
  const atom = () =>
    `(${random.pick(["<=", ">=", "<", "=", "distinct"])} ${random.pick(["a", "b", "(+ a b)", "(- a b)", "(mod a 2)"])} ${n()})`;
  const update = (name: string) =>
    random.pick([name, `(+ ${name} ${n()})`, `(+ ${name} 1)`, "(+ a b)", `(ite ${atom()} (+ ${name} 1) ${n()})`]);
  const hidden = oracle && randomTerm(random, "Int", 1, [application(oracle), ["Int", "a"], ["Int", "b"]], []);
  const constraints = [
    `(=> (and (= a ${n()}) ${random.chance(0.6) ? `(= b ${n()})` : atom()}) (f a b))`,
    `(=> (and (f a b) ${atom()} (= c ${update("a")}) (= d ${hidden ?? update("b")})) (f c d))`,
    `(=> (f a b) (or ${atom()} ${atom()}))`,
  ];
  return {
    sort: "Int",
    result: "Bool",
    parameters: ["x", "y"],
    assumption: "true",
    constraints,
    samples: [],
    isLoop: true,
  };
}

export function synthesisTrial(random: Random, { twins }: Oracles): Trial {
  const isLoop = random.chance(0.12);
  const sort = isLoop ? "Int" : random.pick(["Int", NIBBLE] as const);
  const fitting = twins.filter(({ parameters, result }) =>
    [...parameters, result].every((part) => part === sort || (part === "Bool" && !isLoop)),
  );
  const oracles = random.chance(0.5) ? [random.pick(fitting)] : [];
  const problem = isLoop ? invariant(random, oracles.at(0)) : specification(random, sort, oracles.at(0));
  const { grammar, assumption, constraints, parameters, result } = problem;
  const site = () => (parameters.length > 0 ? `(f ${parameters.map(() => constant(random, sort)).join(" ")})` : "f");
  const count = grammar && result !== "Bool" && random.chance(0.3) ? 1 + random.below(2) : 0;
  const goals = Array.from({ length: count }, () => ({ sign: random.pick([1, -1]), text: site() }));
  const isAdvised = grammar && result === sort && parameters.length > 0 && random.chance(0.25);
  const adviser = isAdvised ? random.pick(ADVISERS.filter((each) => each.sort === sort)) : undefined;
  const objectives = goals.map(({ sign, text }) => `(! ${text} ${sign > 0 ? ":max" : ":min"})`);
  const text = [
    ...oracles.map(declarationOf),
    `(synth-fun f ${signatureOf(problem)} ${grammar ? printGrammar(grammar) : ""})`,
    VARIABLES.map((name) => `(declare-var ${name} ${sort})`).join(" "),
    assumption === "true" ? "" : `(assume ${assumption})`,
    ...constraints.map((constraint) => `(constraint ${constraint})`),
    adviser ? `(oracle-syntax f ${adviser.name})` : "",
    goals.length > 0 ? `(optimize-synth (${objectives.join(" ")}) :lexico)` : "(check-synth)",
  ];
  const query = { ...problem, oracles, goals, forbidden: adviser?.forbidden };
  const code = [...oracles, ...(adviser ? [adviser] : [])].map(({ js }) => js);
  return { text: text.join("\n"), code, judge: (outputs, z3) => new Examiner(query, z3).judge(outputs) };
}

function signatureOf({ parameters, sort, result }: Problem): string {
  return `(${parameters.map((name) => `(${name} ${sort})`).join(" ")}) ${result}`;
}

class Examiner {
  private readonly claim: string;
  private readonly holds: (point: Point) => boolean;
  private readonly functions: Point;

  constructor(
    private readonly query: Query,
    private readonly z3: Judge,
  ) {
    this.claim = `(=> ${query.assumption} (and ${query.constraints.join(" ")}))`;
    this.holds = meaning(this.claim);
    this.functions = Object.fromEntries(query.oracles.map(({ name, call }) => [name, call]));
  }

  async judge(outputs: readonly Output[]): Promise<string> {
    const { grammar, samples } = this.query;
    const { answer } = outputs.find((output) => output.kind === "check-synth")!;
    if (answer.kind === "fail") return "fail";
    if (answer.kind === "infeasible") {
      const allowed = samples.filter((body) => !(answer.forbidden && this.isForbidden(body)));
      if (await this.someSolves(allowed)) return "wrong: infeasible, but a term solves it";
      return !grammar && (await this.hasSolution()) ? "wrong: infeasible, but a function exists" : "infeasible";
    }
    const body = printTerm(unlambda([...answer.solution.values()][0]).body);
    if (grammar && !derives(grammar, body)) return "wrong: outside the grammar";
    if (this.isForbidden(body)) return "wrong: a forbidden term";
    const isWrong = grammar && this.query.isFinite ? !this.passes(body) : (await this.refute([body]))[0] === "sat";
    if (isWrong) return answer.kind === "solved" ? "wrong: the solution" : "tested, but false";
    if (!answer.objectives) return answer.kind;
    const values = answer.objectives.map((value) => meaning(printTerm(value))({}));
    if (this.gain(body, values) !== 0) return "wrong: the values of the objectives";
    if (!answer.optimal) return "best found";
    const better = samples.filter((other) => this.gain(other, values) > 0);
    return (await this.someSolves(better)) ? "wrong: a better solution exists" : "optimum";
  }

  private isForbidden(body: string): boolean {
    const isBinary = (term: SExpr): boolean =>
      term.kind === "list" &&
      ((headOf(term) === this.query.forbidden && term.items.length === 3) || term.items.some(isBinary));
    return this.query.forbidden !== undefined && isBinary(sexpr(body));
  }

  /** Whether the body is better than the values, the same or worse, in lexicographic order. */
  private gain(body: string, values: readonly unknown[]): number {
    const f = functionOf(this.query.parameters, body);
    const gains = this.query.goals.map(({ sign, text }, i) => sign * compare(meaning(text)({ f }), values[i]));
    return gains.find((gain) => gain !== 0) ?? 0;
  }

  private passes(body: string): boolean {
    const { sort, parameters } = this.query;
    const f = functionOf(parameters, body);
    return GRIDS[sort as keyof typeof GRIDS].every((point) => this.holds({ ...point, ...this.functions, f }));
  }

  private async someSolves(bodies: readonly string[]): Promise<boolean> {
    const passing = bodies.filter((body) => this.passes(body));
    if (this.query.isFinite || passing.length === 0) return passing.length > 0;
    return (await this.refute(passing.slice(0, 30))).includes("unsat");
  }

  private refute(bodies: readonly string[]): Promise<string[]> {
    const head = `(push) (define-fun f ${signatureOf(this.query)}`;
    const tail = `) (assert (not ${this.forall(this.claim)})) (check-sat) (pop)`;
    return this.ask(bodies.map((body) => `${head} ${body}${tail}`).join("\n"));
  }

  private async hasSolution(): Promise<boolean> {
    const { isLoop, constraints, parameters, sort, result } = this.query;
    const unknown = `(declare-fun f (${parameters.map(() => sort).join(" ")}) ${result})`;
    const assertions = (isLoop ? constraints : [this.claim]).map((formula) => `(assert ${this.forall(formula)})`);
    const logic = isLoop ? "(set-logic HORN)" : "";
    return (await this.ask(`${unknown} ${assertions.join(" ")} (check-sat)`, logic))[0] === "sat";
  }

  private forall(formula: string): string {
    return `(forall (${VARIABLES.map((name) => `(${name} ${this.query.sort})`).join(" ")}) ${formula})`;
  }

  private ask(script: string, logic = ""): Promise<string[]> {
    return this.z3(`${logic} ${this.query.oracles.map(({ definition }) => definition).join(" ")} ${script}`);
  }
}
