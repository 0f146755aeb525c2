// Random problems over a space whose points are listed. Brute force judges the verdicts, optima and lists of models.
import type { Output } from "../../src/session/outputs.js";
import type { Sat } from "../../src/smto/problem.js";
import type { Random } from "../../src/support/random.js";
import { printTerm } from "../../src/terms/printing/print.js";
import { Rational } from "../../src/terms/values/rational.js";
import { compare, meaning, pointsOf, type Point, type Value } from "./semantics.js";
import { SPACES, type Space } from "./spaces.js";
import { randomTerm, type Production } from "./terms.js";
import type { Oracles, Trial } from "./trial.js";
import type { SortName } from "./twins.js";

const TINY = Rational.of(1n, 1n << 20n);
/** The most points of a Pareto front that are asked for. */
const FRONT = 4;

/** The assertions of a problem, and what they mean. */
class Listed {
  readonly script: string;
  readonly code: readonly string[];
  private readonly favoured: readonly Production[];
  private readonly functions: Point;
  readonly isModel: (point: Point) => boolean;

  constructor(
    private readonly random: Random,
    readonly space: Space,
    oracles: Oracles,
    chance: number,
  ) {
    const oracle = random.chance(chance) && random.pick(oracles.listed.filter((each) => each.space === space));
    const application = oracle && `(${oracle.name} ${space.inputs.join(" ")})`;
    this.functions = oracle ? { [oracle.name]: oracle.call } : {};
    this.favoured = application ? [[space.result, application]] : [];
    this.code = oracle ? [oracle.js] : [];
    const formulas = [...space.premises, ...Array.from({ length: random.below(3) }, () => this.term("Bool"))];
    if (application && random.chance(0.75)) formulas.push(this.needle(application));
    const holds = meaning(`(and ${formulas.join(" ")})`);
    this.isModel = (point) => holds(point) === true;
    const sorts = space.inputs.map((name) => space.variables[name]);
    this.script = [
      space.sorts ?? "",
      oracle ? `(declare-oracle-fun ${oracle.name} (${sorts.join(" ")}) ${space.result})` : "",
      ...Object.entries(space.variables).map(([name, sort]) => `(declare-const ${name} ${sort})`),
      ...formulas.map((formula) => `\n(assert ${formula})`),
    ].join(" ");
  }

  get models(): Point[] {
    return this.space.points.map((point) => ({ ...point, ...this.functions })).filter(this.isModel);
  }

  term(sort: SortName): string {
    return randomTerm(this.random, sort, 1 + this.random.below(2), this.favoured, this.space.productions);
  }

  /** A variable that the query does not mention is in no model, and may have any value. */
  pointOf({ model }: Sat): Point {
    const values = [...model].map(([{ name }, value]) => [name, meaning(printTerm(value))({})]);
    return { ...this.space.points[0], ...Object.fromEntries(values), ...this.functions };
  }

  /** The models that lie a tiny step from a point, which show up an optimum that is none although the grid agrees. */
  modelsNear(point: Point): Point[] {
    const reals = Object.entries(point).filter(([, value]) => value instanceof Rational);
    const moves = reals.map(([name, x]) => [name, [x, x.add(TINY), x.sub(TINY)]]);
    return pointsOf(Object.fromEntries(moves))
      .map((moved) => ({ ...point, ...moved }))
      .filter(this.isModel);
  }

  /** What few points satisfy, or none, so that the solver's first guesses fail and the searches have their turn. */
  private needle(application: string): string {
    const { random, space } = this;
    const value = meaning(application)({ ...random.pick(space.points), ...this.functions });
    const [numerator, denominator] = `${value}`.replace("-", "").split("/");
    const magnitude = space.result === "Int" ? numerator : `(/ ${numerator}.0 ${denominator ?? 1}.0)`;
    const target = compare(value, 0n) < 0 ? `(- ${magnitude})` : magnitude;
    const slack = space.result === "Int" ? "1" : "0.01";
    return random.pick([
      `(= ${application} ${target})`,
      `(= ${application} (+ ${target} ${slack}))`,
      `(<= ${target} ${application} (+ ${target} ${slack}))`,
      `(<= ${application} ${target})`,
    ]);
  }
}

function answersIn(outputs: readonly Output[]) {
  return outputs.flatMap((output) => (output.kind === "check-sat" ? output.answer : []));
}

export function searchTrial(random: Random, oracles: Oracles): Trial {
  const problem = new Listed(random, random.pick(SPACES), oracles, 1);
  const judge: Trial["judge"] = async (outputs) => {
    const [answer] = answersIn(outputs);
    if (answer.kind === "sat" && !problem.isModel(problem.pointOf(answer))) return "wrong: the model";
    return answer.kind === "unsat" && problem.models.length > 0 ? "wrong: unsat" : answer.kind;
  };
  return { text: `${problem.script}\n(check-sat)`, code: problem.code, judge };
}

export function allModelsTrial(random: Random, oracles: Oracles): Trial {
  const problem = new Listed(random, random.pick(SPACES.filter(({ isSampled }) => !isSampled)), oracles, 0.8);
  const terms = Array.from({ length: 1 + random.below(2) }, () => problem.term(random.pick(["Int", "Int", "Bool"])));
  const judge: Trial["judge"] = async (outputs) => {
    const { rows, complete } = outputs.find((output) => output.kind === "check-allsat")!.answer;
    const columns = terms.map(meaning);
    const wanted = new Set(problem.models.map((point) => columns.map((column) => column(point)).join()));
    const got = rows.map((row) => row.map((value) => meaning(printTerm(value))({})).join());
    if (new Set(got).size < got.length) return "wrong: a row is repeated";
    if (!got.every((row) => wanted.has(row))) return "wrong: a row is in no model";
    return !complete ? "some" : got.length < wanted.size ? "wrong: a row is missing" : "all";
  };
  const query = `(set-option :max-models 12) (check-allsat (${terms.join(" ")}))`;
  return { text: `${problem.script}\n${query}`, code: problem.code, judge };
}

export function objectivesTrial(random: Random, oracles: Oracles): Trial {
  const space = random.chance(0.6) ? SPACES[0] : random.pick(SPACES);
  const problem = new Listed(random, space, oracles, space === SPACES[0] ? 0.3 : 0.8);
  // Over an oracle with no end of inputs, each query runs until its time is up.
  const isEndless = space.isSampled && space !== SPACES[0];
  const goals = Array.from({ length: isEndless ? 1 : 1 + random.below(3) }, () => ({
    sign: random.pick([1, -1]),
    text: problem.term("r" in space.variables && random.chance(0.65) ? "Real" : "Int"),
  }));
  const priority = goals.length > 1 ? random.pick(["lex", "lex", "box", "pareto"] as const) : "lex";
  const queries = { lex: 1, box: goals.length, pareto: FRONT }[priority];
  const text = [
    problem.script,
    ...goals.map(({ sign, text }) => `(${sign > 0 ? "maximize" : "minimize"} ${text})`),
    `(set-option :opt.priority ${priority}) ${"(check-sat) ".repeat(queries)}`,
  ].join("\n");
  const objectives = new Objectives(problem, goals);
  return { text, code: problem.code, judge: async (outputs) => objectives.judge(priority, answersIn(outputs)) };
}

class Objectives {
  private readonly terms: readonly ((point: Point) => Value)[];

  constructor(
    private readonly problem: Listed,
    private readonly goals: readonly { readonly sign: number; readonly text: string }[],
  ) {
    this.terms = goals.map(({ text }) => meaning(text));
  }

  judge(priority: "lex" | "box" | "pareto", answers: ReturnType<typeof answersIn>): string {
    const { problem } = this;
    const feasible = problem.models.map(this.scoreOf);
    const given: Value[][] = [];
    for (const [turn, answer] of answers.entries()) {
      if (answer.kind === "unknown") return "unknown";
      if (answer.kind === "unsat") {
        const isCovered = (score: Value[]) => given.some((own) => this.gains(score, own).every((gain) => gain <= 0));
        const holds = priority === "pareto" ? feasible.every(isCovered) : feasible.length === 0;
        return !holds ? "wrong: unsat" : given.length > 0 ? "whole front" : "unsat";
      }
      const point = problem.pointOf(answer);
      if (!problem.isModel(point)) return "wrong: the model";
      if (!answer.optimal) return "best found";
      const score = this.scoreOf(point);
      const rivals = [...feasible, ...problem.modelsNear(point).map(this.scoreOf)];
      const fault = this.faultIn(priority, turn, answer.optima!, score, rivals, given);
      if (fault) return `wrong: ${fault}`;
      given.push(score);
    }
    return `${priority} optimum`;
  }

  private faultIn(
    priority: string,
    turn: number,
    optima: readonly string[],
    score: Value[],
    rivals: Value[][],
    given: Value[][],
  ): string | undefined {
    const claimed = optima.map((text) => meaning(text)({ epsilon: TINY.mul(TINY), oo: 0n }));
    // A bound that no model reaches leaves the later objectives with no meaning.
    if (optima.length < score.length && !optima.at(-1)!.includes("epsilon")) return "an optimum is missing";
    const isBetter = (rival: Value[]): boolean => {
      const gains = this.gains(rival, claimed);
      if (priority === "lex") return (gains.find((gain) => gain !== 0) ?? 0) > 0;
      return gains.some((gain) => gain > 0) && (priority === "box" || gains.every((gain) => gain >= 0));
    };
    if (rivals.some(isBetter)) return "a better point exists";
    if (optima.some((text) => text.includes("oo"))) return "a bounded objective is called unbounded";
    const isOwed = (i: number): boolean => (priority !== "box" || i === turn) && !optima[i].includes("epsilon");
    if (this.gains(score, claimed).some((gain, i) => gain !== 0 && isOwed(i))) return "the model misses the optimum";
    const isRepeat = priority === "pareto" && given.some((own) => this.gains(own, score).every((gain) => gain === 0));
    return isRepeat ? "a point of the front is repeated" : undefined;
  }

  private readonly scoreOf = (point: Point): Value[] => this.terms.map((term) => term(point));

  /** For each objective, whether the first score is better, the same or worse. */
  private gains(score: readonly Value[], other: readonly Value[]): number[] {
    return other.map((value, i) => this.goals[i].sign * compare(score[i], value) || 0);
  }
}
