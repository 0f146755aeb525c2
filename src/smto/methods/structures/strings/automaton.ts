// The deterministic automaton of a regular expression, with only the states from which a match can be completed.
import { MAX_CODE } from "../../../../terms/values/characters.js";
import type { Regex, Regexes } from "./regex.js";

/** Derivatives that one automaton may take, which is some tens of milliseconds. */
const MAX_WORK = 150_000;

/** It takes the characters from `low` to `high`. */
export interface Edge {
  readonly low: number;
  readonly high: number;
  readonly target: number;
}

export interface State {
  readonly accepts: boolean;
  /** In the order of their characters. */
  readonly edges: readonly Edge[];
}

/** It starts in state 0. */
export type Automaton = readonly State[];

/** Undefined if it would be too large. */
export function automatonOf(regex: Regex, regexes: Regexes): Automaton | undefined {
  const starts = [...regexes.boundaries].sort((a, b) => a - b);
  const limit = regexes.work + MAX_WORK;
  const numbers = new Map([[regex, 0]]);
  const states: State[] = [];
  for (const state of numbers.keys()) {
    const edges: Edge[] = [];
    for (const [i, low] of starts.entries()) {
      const next = regexes.derivative(state, low);
      if (regexes.work > limit) return undefined;
      if (!numbers.has(next)) numbers.set(next, numbers.size);
      const edge = { low, high: (starts[i + 1] ?? MAX_CODE + 1) - 1, target: numbers.get(next) as number };
      const last = edges.at(-1);
      if (last?.target === edge.target) edges[edges.length - 1] = { ...last, high: edge.high };
      else edges.push(edge);
    }
    states.push({ accepts: state.nullable, edges });
  }
  return trimmed(states);
}

function trimmed(states: Automaton): Automaton {
  const sources = states.map((): number[] => []);
  for (const [i, { edges }] of states.entries()) for (const { target } of edges) sources[target].push(i);
  const live = new Set([...states.keys()].filter((i) => states[i].accepts));
  for (const state of live) for (const source of sources[state]) live.add(source);
  const kept = [...states.keys()].filter((i) => i === 0 || live.has(i));
  const numbers = new Map(kept.map((old, i) => [old, i]));
  return kept.map((i) => ({
    accepts: states[i].accepts,
    edges: states[i].edges
      .filter(({ target }) => live.has(target))
      .map((edge) => ({ ...edge, target: numbers.get(edge.target) as number })),
  }));
}

export function edgeFor({ edges }: State, code: number): Edge | undefined {
  return edges.find(({ low, high }) => low <= code && code <= high);
}

/** The lengths of the shortest match and of the longest, which is Infinity if there is a cycle. */
export function lengthsOf(automaton: Automaton): [least: number, most: number] {
  const depths = new Map([[0, 0]]);
  for (const [state, depth] of depths) {
    for (const { target } of automaton[state].edges) if (!depths.has(target)) depths.set(target, depth + 1);
  }
  const least = [...depths].find(([state]) => automaton[state].accepts)?.[1] ?? Infinity;

  const waiting = automaton.map(() => 0);
  for (const { edges } of automaton) for (const { target } of edges) waiting[target]++;
  const longest = automaton.map(() => 0);
  const ordered = waiting[0] === 0 ? [0] : [];
  for (const state of ordered) {
    for (const { target } of automaton[state].edges) {
      longest[target] = Math.max(longest[target], longest[state] + 1);
      if (--waiting[target] === 0) ordered.push(target);
    }
  }
  return [least, ordered.length < automaton.length ? Infinity : longest.reduce((a, b) => Math.max(a, b))];
}
