// Random synthesis problems. Native Z3 checks each solution, and tries candidates by brute force against "infeasible".
import type { Output } from "../../src/session/outputs.js";
import type { Random } from "../../src/support/random.js";
import { printDefinition, printTerm } from "../../src/terms/printing/print.js";
import { unlambda } from "../../src/terms/term.js";
import type { Judge } from "../support/z3.js";
import { derives, printGrammar, randomGrammar, samplesOf, type Grammar } from "./grammars.js";
import { application, ARITHMETIC, BITS, constant, randomTerm, type Production } from "./terms.js";
import type { Trial } from "./trial.js";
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
}

const VARIABLES = ["a", "b", "c", "d"];

function specification(random: Random, sort: SortName, oracle: Twin | undefined): Problem {
  const parameters = ["x", "y"].slice(0, random.pick([0, 1, 1, 1, 2, 2]));
  const result = random.chance(0.2) ? "Bool" : sort;
  const grammar = random.chance(0.7) ? randomGrammar(random, sort, result, parameters) : undefined;
  const theory = sort === "Int" ? ARITHMETIC : BITS;
  const leaves = (names: readonly string[]) => names.map((name): Production => [sort, name]);
  const samples = grammar ? samplesOf(grammar, random) : [randomTerm(random, result, 2, leaves(parameters), theory)];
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
  return { sort, result, parameters, grammar, assumption, constraints, samples };
}

/** A loop over two integers. */
function invariant(random: Random): Problem {
  const n = () => constant(random, "Int");
  const atom = () =>
    `(${random.pick(["<=", ">=", "<", "=", "distinct"])} ${random.pick(["a", "b", "(+ a b)", "(- a b)", "(mod a 2)"])} ${n()})`;
  const update = (name: string) =>
    random.pick([name, `(+ ${name} ${n()})`, `(+ ${name} 1)`, "(+ a b)", `(ite ${atom()} (+ ${name} 1) ${n()})`]);
  const constraints = [
    `(=> (and (= a ${n()}) ${random.chance(0.6) ? `(= b ${n()})` : atom()}) (f a b))`,
    `(=> (and (f a b) ${atom()} (= c ${update("a")}) (= d ${update("b")})) (f c d))`,
    `(=> (f a b) (or ${atom()} ${atom()}))`,
  ];
  return { sort: "Int", result: "Bool", parameters: ["x", "y"], assumption: "true", constraints, samples: [] };
}

export function synthesisTrial(random: Random, twins: readonly Twin[]): Trial {
  const sort = random.pick(["Int", NIBBLE] as const);
  const fitting = twins.filter(({ parameters, result }) =>
    [...parameters, result].every((part) => part === sort || part === "Bool"),
  );
  const isLoop = random.chance(0.15);
  const oracles = !isLoop && random.chance(0.5) ? [random.pick(fitting)] : [];
  const problem = isLoop ? invariant(random) : specification(random, sort, oracles.at(0));
  const { grammar, assumption, constraints } = problem;
  const text = [
    ...oracles.map(declarationOf),
    `(synth-fun f ${signatureOf(problem)} ${grammar ? printGrammar(grammar) : ""})`,
    VARIABLES.map((name) => `(declare-var ${name} ${problem.sort})`).join(" "),
    assumption === "true" ? "" : `(assume ${assumption})`,
    ...constraints.map((constraint) => `(constraint ${constraint})`),
    "(check-synth)",
  ];
  return { text: text.join("\n"), oracles, judge: (outputs, z3) => judge(problem, oracles, isLoop, outputs, z3) };
}

function signatureOf({ parameters, sort, result }: Problem): string {
  return `(${parameters.map((name) => `(${name} ${sort})`).join(" ")}) ${result}`;
}

async function judge(
  problem: Problem,
  oracles: readonly Twin[],
  isLoop: boolean,
  outputs: readonly Output[],
  z3: Judge,
): Promise<string> {
  const { sort, result, parameters, grammar, assumption, constraints, samples } = problem;
  const forall = (formula: string) => `(forall (${VARIABLES.map((name) => `(${name} ${sort})`).join(" ")}) ${formula})`;
  const claim = forall(`(=> ${assumption} (and ${constraints.join(" ")}))`);
  const ask = (script: string) => z3(`${oracles.map(({ definition }) => definition).join(" ")} ${script}`);
  const refute = (definition: string) => `(push) ${definition} (assert (not ${claim})) (check-sat) (pop)`;

  const answer = outputs.find((output) => output.kind === "check-synth")?.answer;
  if (answer?.kind === "solved" || answer?.kind === "tested") {
    const [solution] = answer.solution.values();
    if (grammar && !derives(grammar, printTerm(unlambda(solution).body))) return "wrong: outside the grammar";
    return answer.kind === "solved" && (await ask(refute(printDefinition("f", solution))))[0] === "sat"
      ? "wrong: the solution"
      : answer.kind;
  }
  if (answer?.kind !== "infeasible") return "fail";
  const tried = samples.map((body) => refute(`(define-fun f ${signatureOf(problem)} ${body})`));
  if ((await ask(tried.join("\n"))).includes("unsat")) return "wrong: infeasible, but a sample solves it";
  const unknown = `(declare-fun f (${parameters.map(() => sort).join(" ")}) ${result})`;
  const assertions = (isLoop ? constraints.map(forall) : [claim]).map((formula) => `(assert ${formula})`).join(" ");
  return !grammar &&
    (await ask(`${isLoop ? "(set-logic HORN)" : ""} ${unknown} ${assertions} (check-sat)`))[0] === "sat"
    ? "wrong: infeasible, but a function exists"
    : "infeasible";
}
