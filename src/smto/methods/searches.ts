// What evaluation can do for one problem without a solver.
import type { OracleFunction } from "../../oracles/oracle.js";
import { sleep } from "../../support/stop.js";
import { and, or } from "../../terms/build.js";
import { reduce } from "../../terms/evaluation/evaluate.js";
import { FALSE, TRUE, type Substitution, type Term, type Value } from "../../terms/term.js";
import { subterms } from "../../terms/traverse.js";
import { assumptionTerm, unknownsIn, usesOracles } from "../analysis/applications.js";
import { alternatives, requirements } from "../analysis/junctions.js";
import { Grounder } from "../ground.js";
import { consequencesOf } from "../lemmas.js";
import type { Lemma, SmtoAnswer, SmtoContext } from "../problem.js";
import type { Relaxation } from "../relaxation.js";
import { enumerate } from "./enumeration.js";
import { searchLocally } from "./local.js";
import { maySpanLittle, plansFor, sizeOf, type Plan } from "./plan.js";
import type { Quest } from "./prober.js";
import { isSearchable } from "./space.js";
import type { Spending } from "./spending.js";

/** Without oracles, enumeration is used only where it is quicker than one call to the solver. */
const TRIVIAL = { terms: 1500, operations: 300_000 };
/** Local search lets enumeration go first, and does not compete with it over a space this small. */
const ENUMERATION = { headStartMilliseconds: 50, alone: 2 ** 17 };
/** The solver is asked for a small core among at most this many assumptions. */
const CORE = { assumptions: 2048, milliseconds: 5000 };

type Entrant = (signal: AbortSignal) => Promise<SmtoAnswer | undefined>;

export class Searches {
  private readonly quest: Quest;
  /** The requirements that remain once the closed ones are evaluated. */
  private literals: readonly Term[];
  /** The answers that evaluation has used, if a core is wanted. */
  private readonly used = new Set<Term>();
  private refutation?: SmtoAnswer;
  /** About how many points enumeration has to visit, once `entrants` has set it going. */
  size = Infinity;

  constructor(
    private readonly relaxation: Relaxation,
    spending: Spending,
    context: SmtoContext,
  ) {
    const { oracles, tracked } = relaxation.problem;
    const onUse = (oracle: OracleFunction, inputs: readonly Value[], output: Value): void =>
      void this.used.add(assumptionTerm(oracle, { inputs, output }));
    this.quest = { formula: and(relaxation.formulas), oracles, spending, context, onUse: tracked && onUse };
    this.literals = requirements(relaxation.formulas);
  }

  /** Evaluates the oracle applications that need no guess, which may be all that there is to do. */
  async evaluate(): Promise<SmtoAnswer | undefined> {
    const { oracles, context, onUse } = this.quest;
    const grounder = new Grounder(oracles, context.signal);
    const isClosed = (term: Term): boolean => unknownsIn(term, oracles).length === 0;
    if (usesOracles(this.literals, oracles)) {
      const rest: Term[] = [];
      for (const literal of this.literals) {
        const cases: Term[] = [];
        for (const part of alternatives(literal)) {
          if (!cases.includes(TRUE)) cases.push(isClosed(part) ? await grounder.ground(part, new Map()) : part);
        }
        rest.push(or(cases));
        if (rest.at(-1) === FALSE) break;
      }
      this.literals = requirements(rest);
    } else if (isClosed(this.quest.formula)) this.literals = requirements([reduce(this.quest.formula)]);

    const { calls, exchanges } = grounder;
    for (const { oracle, inputs, output } of exchanges) onUse?.(oracle, inputs, output);
    this.relaxation.learn(new Map(), { exchanges, failures: [] });
    const [holds, fails] = [this.literals.length === 0, this.literals.includes(FALSE)];
    const fresh = calls.filter(({ reused }) => !reused).length;
    if (holds || fails)
      context.emit({ kind: "guess", method: "evaluation", model: new Map(), calls, consistent: holds });
    else if (fresh > 0) context.emit({ kind: "probes", method: "evaluation", points: calls.length, calls: fresh });
    if (holds) return { kind: "sat", model: new Map() };
    return fails ? this.explained(this.refuted([])) : undefined;
  }

  /** The searches that suit the problem. */
  entrants(): Entrant[] {
    const { literals, quest } = this;
    const { oracles, spending } = quest;
    const wanted = this.relaxation.problem.searched || usesOracles(literals, oracles);
    const terms = wanted ? [] : subterms(literals);
    if (terms.length > TRIVIAL.terms || !maySpanLittle(terms) || !isSearchable(literals, oracles)) return [];
    const { plans, lemmas } = this.planned();
    const size = (this.size = plans ? sizeOf(plans) : Infinity);

    const enumeration: Entrant = async (signal) => {
      const finding = await spending.searching(() => enumerate(plans ?? [], quest, signal));
      return finding === "exhausted" ? this.refuted(lemmas) : satisfied(finding);
    };
    const local: Entrant = async (signal) => {
      if (plans) await sleep(ENUMERATION.headStartMilliseconds, signal).then(() => spending.afterOpening(signal));
      return satisfied(await spending.searching(() => searchLocally(literals, quest, signal)));
    };
    if (!wanted) return size * terms.length <= TRIVIAL.operations ? [enumeration] : [];
    return [...(plans ? [enumeration] : []), ...(size > ENUMERATION.alone ? [local] : [])];
  }

  /** Gives a refutation by evaluation its core, if one is wanted: a small one from the solver, or else all that was used. */
  async explained(answer: SmtoAnswer): Promise<SmtoAnswer> {
    const { relaxation, used } = this;
    const { tracked } = relaxation.problem;
    if (!tracked || answer !== this.refutation || answer.kind !== "unsat") return answer;
    const whole = { ...answer, core: { tracked, assumptions: [...used] } };
    if (used.size > CORE.assumptions || (tracked.length === 0 && used.size <= 1)) return whole;
    const { signal } = this.quest.context;
    relaxation.assumeAll(used);
    const small = await relaxation.check(signal, { timeoutMs: CORE.milliseconds });
    return small.kind === "unsat" ? relaxation.refuted(small, signal) : whole;
  }

  private refuted(lemmas: readonly string[]): SmtoAnswer {
    return (this.refutation = { kind: "unsat", lemmas });
  }

  /** Lemmas are used where they make the space finite, and only those that are needed for that. */
  private planned(): { plans?: Plan[]; lemmas: string[] } {
    const { oracles, lemmas = [] } = this.relaxation.problem;
    const plain = plansFor(this.literals, oracles);
    const isFinite = (plans?: Plan[]): boolean => plans !== undefined && sizeOf(plans) < Infinity;
    if (isFinite(plain) || lemmas.length === 0) return { plans: plain, lemmas: [] };
    const under = (some: readonly Lemma[]): Plan[] | undefined =>
      plansFor([...this.literals, ...some.flatMap((lemma) => consequencesOf(lemma, this.literals, oracles))], oracles);
    if (!isFinite(under(lemmas))) return { plans: plain, lemmas: [] };
    let needed = lemmas;
    for (const lemma of lemmas) {
      const others = needed.filter((other) => other !== lemma);
      if (isFinite(under(others))) needed = others;
    }
    return { plans: under(needed), lemmas: needed.map(({ name }) => name) };
  }
}

function satisfied(model: Substitution | undefined): SmtoAnswer | undefined {
  return model && { kind: "sat", model };
}
