import { withDefaults } from "../../../smto/analysis/applications.js";
import { withSolver } from "../../../solver/solver.js";
import { within } from "../../../support/stop.js";
import { isNumeric } from "../../../terms/algebra/linear.js";
import type { SynthFun } from "../../../terms/grammar.js";
import { Bool } from "../../../terms/sort.js";
import { lambda, type Substitution, type Term, type Variable } from "../../../terms/term.js";
import { freeVariables } from "../../../terms/traverse.js";
import { reconstruct } from "../../grammar/reconstruct.js";
import type { SynthesisContext, SynthesisProblem } from "../../problem.js";
import { clausesOf, judgesCandidate } from "../../specification.js";
import type { Engine, Proposal, Synthesizer } from "../engine.js";
import { FAMILIES } from "./abstraction.js";
import { Checker } from "./checker.js";
import { exampleOf, Sample } from "./examples.js";
import { featuresOf } from "./features.js";
import { conjunction } from "./formulas.js";
import { formulasOf, hornSystem, type HornSystem, type Lemma } from "./horn.js";
import { HoudiniLearner } from "./houdini.js";
import { TreeLearner } from "./ice.js";
import { Search } from "./search.js";
import { shrinking } from "./shrink.js";
import { spacer, type Finding } from "./spacer.js";

/** Shrinking gets this long, or half as long as the search took, but no more than a third of the time that is left. */
const SHRINK_MS = 400;
/** An invariant of more lemmas than this may be an unrolled loop, which another method would sum up. */
const FEW_LEMMAS = 8;
/** How long each other method gets to find a smaller invariant, or any that the grammar can express. */
const TURN_MS = { smaller: 150, any: 1000 };
const PROGRESS_MS = 100;

/** A problem that has Horn shape, with the engine's means of working on it. */
interface Task {
  readonly system: HornSystem;
  readonly problem: SynthesisProblem;
  readonly context: SynthesisContext;
  report(text: string): void;
}

/** Finds lemmas that agree with a consistent sample, or gives up. */
type Learner = (sample: Sample) => Promise<readonly Lemma[] | undefined> | readonly Lemma[] | undefined;

function hornEngine(name: string, start: (task: Task) => Synthesizer["propose"] | undefined): Engine {
  return {
    name,
    start(problem, context) {
      const clauses = clausesOf(problem);
      const system = hornSystem(problem.functions, clauses);
      if (!system || judgesCandidate(clauses, problem)) return undefined;
      let due = 0;
      const report = (text: string): void => {
        if (performance.now() < due) return;
        due = performance.now() + PROGRESS_MS;
        context.emit({ kind: "progress", engine: name, text });
      };
      const propose = start({ system, problem, context, report });
      return propose && { propose, close() {} };
    },
  };
}

/** For problems in which one application implies another. Without that, a predicate is no invariant. */
export const invariants = hornEngine("invariants", (task) => {
  const { system, context, report } = task;
  if (!system.clauses.some(({ premises, head }) => premises.length > 0 && head)) return undefined;
  if (!isClosed(task)) return learning(task, inOrder([...houdiniLearners(task), treeLearner(task)]));
  const search = new Search(system, context, report);
  return once(async () => {
    const first = await answerOf(() => search.first(), task);
    if (!first.lemmas || (first.proposal.kind === "candidate" && first.lemmas <= FEW_LEMMAS)) return first.proposal;
    let best = first;
    for await (const finding of search.others(first.proposal.kind === "candidate" ? TURN_MS.smaller : TURN_MS.any)) {
      const other = await answerOf(async () => finding, task);
      if (other.proposal.kind !== "candidate") continue;
      if (best.proposal.kind !== "candidate" || other.lemmas < best.lemmas) best = other;
      if (best.lemmas <= FEW_LEMMAS) break;
    }
    return best.proposal;
  });
});

/** Enumeration seldom finds an invariant over the integers first, and would take a core from the search. */
export function headStartForInvariants({ functions, oracles }: SynthesisProblem): number {
  const isArithmetic = ({ parameters, grammar }: SynthFun): boolean =>
    !grammar && parameters.every(({ sort }) => sort === Bool || isNumeric(sort));
  return oracles.size === 0 && functions.every(isArithmetic) ? 20_000 : 1000;
}

export const spacerAlone = hornEngine("spacer", (task) => {
  const { solvers, signal } = task.context;
  const search = (): Promise<Finding | undefined> =>
    withSolver(solvers, (solver) => spacer(task.system, [], {}, solver, signal));
  return isClosed(task) ? once(async () => (await answerOf(search, task)).proposal) : undefined;
});

export const houdiniAlone = hornEngine("houdini", (task) => learning(task, inOrder(houdiniLearners(task))));

export const iceAlone = hornEngine("ice", (task) => learning(task, treeLearner(task)));

/** Whether the clauses say all there is to know: they call no oracle or unknown function, and no interface adds to them. */
function isClosed({ problem }: Task): boolean {
  const isUnknown = (v: Variable): boolean =>
    problem.oracles.has(v) || (v.sort.kind === "Function" && !problem.functions.some(({ symbol }) => symbol === v));
  return problem.interfaces.length === 0 && ![...freeVariables(clausesOf(problem))].some(isUnknown);
}

/** An engine that solves the clauses as a whole has one proposal to make. */
function once(solve: () => Promise<Proposal>): Synthesizer["propose"] {
  const turnedDown = async (): Promise<Proposal> => ({ kind: "gave-up", reason: "the invariant was turned down" });
  const turns = [solve];
  return () => (turns.pop() ?? turnedDown)();
}

/** What a search comes to, and of how many lemmas it is made. */
async function answerOf(
  search: () => Promise<Finding | undefined>,
  task: Task,
): Promise<{ proposal: Proposal; lemmas: number }> {
  const started = performance.now();
  const finding = await search();
  if (!finding) return { proposal: { kind: "gave-up", reason: "no invariant was found" }, lemmas: 0 };
  if (finding.kind === "infeasible") return { proposal: infeasible(finding.trace, task), lemmas: 0 };
  const lemmas = await shrunk(finding.lemmas, task, performance.now() - started);
  return { proposal: await proposalOf(lemmas, task), lemmas: lemmas.length };
}

/** A constraint may have more variables than the clause that a step took from it. Any values will do for those. */
function infeasible(trace: readonly Substitution[] | undefined, { problem }: Task): Proposal {
  const points = trace?.map((point) => withDefaults(point, problem.variables)) ?? [new Map()];
  const reason = "a state that the constraints rule out is reachable, so no invariant exists";
  return { kind: "infeasible", reason, evidence: { kind: "trace", points } };
}

async function shrunk(found: readonly Lemma[], task: Task, searchMs: number): Promise<readonly Lemma[]> {
  const { solvers, signal, deadline } = task.context;
  const allowance = Math.min(Math.max(SHRINK_MS, searchMs / 2), (deadline - performance.now()) / 3);
  let smallest = found;
  await within(allowance, signal, (timed) =>
    withSolver(solvers, async (solver) => {
      for await (smallest of shrinking(new Checker(task.system, solver, timed), found)) {
        task.report(`shrinking an invariant of ${smallest.length} lemmas`);
      }
    }),
  );
  return smallest;
}

/** Learns from the synthesis formula, whose conjuncts are examples. Each guess is a round of Algorithm 2. */
function learning(task: Task, learn: Learner): Synthesizer["propose"] {
  const sample = new Sample();
  let [read, known] = [0, -1];
  return async (formula) => {
    for (const conjunct of formula.slice(read)) addExamples(conjunct, task.system, sample);
    read = formula.length;
    if (!sample.labels()) return infeasible(sample.trace(), task);
    if (sample.examples.length === known) return { kind: "gave-up", reason: "the last round gave no new example" };
    known = sample.examples.length;
    task.report(sample.describe());
    const lemmas = await learn(sample);
    return lemmas ? proposalOf(lemmas, task) : { kind: "gave-up", reason: "no candidate agrees with the examples" };
  };
}

function addExamples(conjunct: Term, { predicates }: HornSystem, sample: Sample): void {
  for (const clause of hornSystem(predicates, [conjunct])?.clauses ?? []) {
    const example = clause.guard.kind === "literal" ? exampleOf(clause) : undefined;
    if (example) sample.add(example);
  }
}

function houdiniLearners({ system }: Task): Learner[] {
  const features = featuresOf(system);
  return FAMILIES.map((family) => new HoudiniLearner(features, family)).map((each) => (sample) => each.learn(sample));
}

function treeLearner({ system, context }: Task): Learner {
  const learner = new TreeLearner(featuresOf(system));
  return (sample) => learner.learn(sample, context.signal);
}

/** Each learner serves until it gives up. */
function inOrder(learners: Learner[]): Learner {
  return async (sample) => {
    for (; learners.length > 0; learners.shift()) {
      const lemmas = await learners[0](sample);
      if (lemmas) return lemmas;
    }
    return undefined;
  };
}

async function proposalOf(lemmas: readonly Lemma[], { system, context }: Task): Promise<Proposal> {
  const candidate = new Map<Variable, Term>();
  for (const predicate of system.predicates) {
    const formula = conjunction(formulasOf(lemmas, predicate));
    const body = predicate.grammar ? await reconstruct(formula, predicate, context) : formula;
    if (!body)
      return { kind: "gave-up", reason: `the grammar of ${predicate.symbol.name} cannot express what was found` };
    candidate.set(predicate.symbol, lambda(predicate.parameters, body));
  }
  return { kind: "candidate", candidate };
}
