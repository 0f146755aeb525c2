import { withSolver } from "../../../solver/solver.js";
import { within } from "../../../support/stop.js";
import { isNumeric } from "../../../terms/algebra/linear.js";
import type { SynthFun } from "../../../terms/grammar.js";
import { Bool } from "../../../terms/sort.js";
import { lambda, type Substitution, type Term, type Variable } from "../../../terms/term.js";
import { freeVariables } from "../../../terms/traverse.js";
import { withDefaults } from "../../../terms/values/values.js";
import { reconstruct } from "../../grammar/reconstruct.js";
import type { SynthesisContext, SynthesisProblem } from "../../problem.js";
import { clausesOf, judgesCandidate } from "../../specification.js";
import type { Engine, Proposal, Synthesizer } from "../engine.js";
import { Checker } from "./checker.js";
import { conjunction } from "./formulas.js";
import { formulasOf, hornSystem, type Conjunct, type HornSystem } from "./horn.js";
import { Learning, type Method } from "./black-box.js";
import { Search } from "./search.js";
import { shrinking } from "./shrink.js";
import { spacer, type Finding } from "./spacer.js";

const KNOBS = {
  /** Shrinking gets these milliseconds, or half as long as the search took, but no more than a third of what is left. */
  shrinking: 400,
  /** An invariant of more conjuncts than this may be an unrolled loop, which another method would sum up. */
  few: 8,
  /** Milliseconds that each other method gets to find a smaller invariant, or any that the grammar can express. */
  turn: { smaller: 150, any: 1000 },
  /** Milliseconds before enumeration starts, which seldom finds an invariant over numbers first and would take a core. */
  headStart: { arithmetic: 20_000, withOracles: 4000, otherwise: 1000 },
  /** Milliseconds between two reports. */
  progress: 100,
};

/** A problem that has Horn shape, with the engine's means of working on it. */
interface Task {
  readonly system: HornSystem;
  readonly problem: SynthesisProblem;
  readonly context: SynthesisContext;
  report(text: string): void;
}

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
        due = performance.now() + KNOBS.progress;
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
  if (!isClosed(task)) return learning(task, ["houdini", "ice"]);
  const search = new Search(system, context, report);
  return once(async () => {
    const first = await answerOf(() => search.first(), task);
    if (!first.size || (first.proposal.kind === "candidate" && first.size <= KNOBS.few)) return first.proposal;
    let best = first;
    for await (const finding of search.others(
      first.proposal.kind === "candidate" ? KNOBS.turn.smaller : KNOBS.turn.any,
    )) {
      const other = await answerOf(async () => finding, task);
      if (other.proposal.kind !== "candidate") continue;
      if (best.proposal.kind !== "candidate" || other.size < best.size) best = other;
      if (best.size <= KNOBS.few) break;
    }
    return best.proposal;
  });
});

export function headStartForInvariants({ functions, oracles }: SynthesisProblem): number {
  const isArithmetic = ({ parameters, grammar }: SynthFun): boolean =>
    !grammar && parameters.every(({ sort }) => sort === Bool || isNumeric(sort));
  const { arithmetic, withOracles, otherwise } = KNOBS.headStart;
  return !functions.every(isArithmetic) ? otherwise : oracles.size === 0 ? arithmetic : withOracles;
}

export const spacerAlone = hornEngine("spacer", (task) => {
  const { solvers, signal } = task.context;
  const search = (): Promise<Finding | undefined> =>
    withSolver(solvers, (solver) => spacer(task.system, [], {}, solver, signal));
  return isClosed(task) ? once(async () => (await answerOf(search, task)).proposal) : undefined;
});

export const houdiniAlone = hornEngine("houdini", (task) => learning(task, ["houdini"]));

export const iceAlone = hornEngine("ice", (task) => learning(task, ["ice"]));

/** Whether the clauses say all there is to know: they call no oracle or unknown function, and no interface adds to them. */
function isClosed({ problem }: Task): boolean {
  const isUnknown = (v: Variable): boolean =>
    problem.oracles.has(v) || (v.sort.kind === "Function" && !problem.functions.some(({ symbol }) => symbol === v));
  return (
    problem.interfaces.every(({ generates }) => generates === "advice") &&
    ![...freeVariables(clausesOf(problem))].some(isUnknown)
  );
}

/** An engine that solves the clauses as a whole has one proposal to make. */
function once(solve: () => Promise<Proposal>): Synthesizer["propose"] {
  const turnedDown = async (): Promise<Proposal> => ({ kind: "gave-up", reason: "the invariant was turned down" });
  const turns = [solve];
  return () => (turns.pop() ?? turnedDown)();
}

/** What a search comes to, and of how many conjuncts it is made. */
async function answerOf(
  search: () => Promise<Finding | undefined>,
  task: Task,
): Promise<{ proposal: Proposal; size: number }> {
  const started = performance.now();
  const finding = await search();
  if (!finding) return { proposal: { kind: "gave-up", reason: "no invariant was found" }, size: 0 };
  if (finding.kind === "infeasible") return { proposal: infeasible(finding.trace, task), size: 0 };
  const invariant = await shrunk(finding.invariant, task, performance.now() - started);
  return { proposal: await proposalOf(invariant, task), size: invariant.length };
}

/** A constraint may have more variables than the clause that a step took from it. Any values will do for those. */
function infeasible(trace: readonly Substitution[] | undefined, { problem }: Task): Proposal {
  const points = trace?.map((point) => withDefaults(point, problem.variables)) ?? [new Map()];
  const reason = "a state that the constraints rule out is reachable, so no invariant exists";
  return { kind: "infeasible", reason, evidence: { kind: "trace", points } };
}

async function shrunk(found: readonly Conjunct[], task: Task, searchMs: number): Promise<readonly Conjunct[]> {
  const { solvers, signal, deadline } = task.context;
  const allowance = Math.min(Math.max(KNOBS.shrinking, searchMs / 2), (deadline - performance.now()) / 3);
  let smallest = found;
  await within(allowance, signal, (timed) =>
    withSolver(solvers, async (solver) => {
      for await (smallest of shrinking(new Checker(task.system, solver, timed), found)) {
        task.report(`shrinking an invariant of ${smallest.length} conjuncts`);
      }
    }),
  );
  return smallest;
}

/** Each guess is a round of Algorithm 2. */
function learning(task: Task, methods: readonly Method[]): Synthesizer["propose"] {
  const learning = new Learning(task.system, methods, task.problem, task.context);
  return async (formula) => {
    const finding = await learning.guess(formula, task.report);
    if (typeof finding === "string") return { kind: "gave-up", reason: finding };
    return finding.kind === "invariant" ? proposalOf(finding.invariant, task) : infeasible(finding.trace, task);
  };
}

async function proposalOf(invariant: readonly Conjunct[], { system, context }: Task): Promise<Proposal> {
  const candidate = new Map<Variable, Term>();
  for (const predicate of system.predicates) {
    const formula = conjunction(formulasOf(invariant, predicate));
    const body = predicate.grammar ? await reconstruct(formula, predicate, context) : formula;
    if (!body)
      return { kind: "gave-up", reason: `the grammar of ${predicate.symbol.name} cannot express what was found` };
    candidate.set(predicate.symbol, lambda(predicate.parameters, body));
  }
  return { kind: "candidate", candidate };
}
