// Pruning by forbidden terms. Two terms with one vector are interchangeable only if they also match the same parts of
// the patterns, so a bank keeps one of each such state: where (+ x 1) is forbidden, (+ (- x 0) 1) is still found.
import type { Term } from "../../../../terms/term.js";
import { expand, subterms } from "../../../../terms/traverse.js";
import { plugged } from "../../../grammar/templates.js";
import { contains, matches, type Pattern } from "../../../pattern.js";

/** The state of a term that contains a pattern. */
const FORBIDDEN = -1;

interface Template {
  readonly syntax: Term;
  readonly holes: readonly Term[];
}

/** A bottom-up tree automaton, built as it is used. */
export class Forbidden {
  private readonly states = new Map<string, number>();
  /** A term in each state. */
  private readonly members: Term[] = [];
  private readonly transitions = new WeakMap<Template, Map<string, number>>();
  private readonly parts: readonly (readonly [Pattern, Term])[];

  constructor(private readonly patterns: readonly Pattern[]) {
    this.parts = patterns.flatMap((pattern) => subterms(pattern.term).map((part) => [pattern, part] as const));
  }

  /** A pattern counts whether or not macros are expanded. */
  occursIn(term: Term): boolean {
    return [term, expand(term)].some((form) => this.patterns.some((pattern) => contains(form, pattern)));
  }

  /** The state of the rule's term when its operands are in these states. */
  after(rule: Template, operands: readonly number[]): number {
    const known = this.transitions.get(rule) ?? new Map<string, number>();
    const key = operands.join();
    let state = known.get(key);
    if (state === undefined) {
      state = this.stateOf(plugged(rule.syntax, new Map(rule.holes.map((h, i) => [h, this.members[operands[i]]]))));
      this.transitions.set(rule, known.set(key, state));
    }
    return state;
  }

  private stateOf(term: Term): number {
    if (this.occursIn(term)) return FORBIDDEN;
    const matched = [term, expand(term)].map((form) => this.parts.map(([p, part]) => +matches(p, form, part)).join(""));
    const key = `${term.sort.key} ${matched}`;
    if (!this.states.has(key)) this.states.set(key, this.members.push(term) - 1);
    return this.states.get(key) as number;
  }
}
