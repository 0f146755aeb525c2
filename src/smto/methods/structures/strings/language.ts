// A regular language within bounds on length: counting and numbering its words, drawing one, and mending a near miss.
import type { Random } from "../../../../support/random.js";
import { characterOf, codesOf } from "../../../../terms/values/characters.js";
import { edgeFor, lengthsOf, type Automaton, type Edge } from "./automaton.js";

const KNOBS = {
  /** The most entries, one for each state and length, in the table of counts. */
  counts: 1_000_000,
  /** The most pairs of a state and a position that the search for the fewest edits may have. */
  edits: 5000,
  /** The weight of an edge with no printable character, beside 1 for an edge with one. */
  unprintable: 0.05,
};

const PRINTABLE = { low: 0x20, high: 0x7e };

export class Language {
  readonly least: number;
  readonly most: number;
  /** For each length and state, how many strings of that length lead from the state to a match. */
  private readonly counts: number[][];

  constructor(
    private readonly automaton: Automaton,
    least: number,
    most: number,
  ) {
    const [shortest, longest] = lengthsOf(automaton);
    [this.least, this.most] = [Math.max(least, shortest), Math.min(most, longest)];
    this.counts = [automaton.map(({ accepts }) => Number(accepts))];
  }

  /** The number of words, which is exact below 2^53. Infinity also stands for words that are too long to count. */
  get size(): number {
    if (this.least > this.most || this.least === Infinity) return 0;
    if (!this.isCountable(this.most)) return Infinity;
    let size = 0;
    for (let length = this.least; length <= this.most && size < Infinity; length++) size += this.count(0, length);
    return size;
  }

  /** The word with this number, below `size`. Shorter words come first, and then dictionary order counts. */
  word(number: number): string {
    let length = this.least;
    while (number >= this.count(0, length)) number -= this.count(0, length++);
    let text = "";
    for (let state = 0; length-- > 0;) {
      for (const { low, high, target } of this.automaton[state].edges) {
        const each = this.count(target, length);
        if (number < each * (high - low + 1)) {
          text += characterOf(low + Math.floor(number / each));
          [state, number] = [target, number % each];
          break;
        }
        number -= each * (high - low + 1);
      }
    }
    return text;
  }

  has(text: string): boolean {
    const codes = codesOf(text);
    let state: number | undefined = 0;
    for (let i = 0; i < codes.length && state !== undefined; i++)
      state = edgeFor(this.automaton[state], codes[i])?.target;
    const fits = this.least <= codes.length && codes.length <= this.most;
    return fits && state !== undefined && this.automaton[state].accepts;
  }

  /** A word of about this length. It has the `wanted` code at each position where that can still lead to a match. */
  draw(about: number, random: Random, wanted: (position: number) => number | undefined): string | undefined {
    const length = this.lengthNear(about);
    if (length === undefined) return undefined;
    let text = "";
    for (let [state, position] = [0, 0]; position < length; position++) {
      const viable = this.viable(state, length - position);
      const code = wanted(position) ?? -1;
      const kept = viable.find(({ low, high }) => low <= code && code <= high);
      const edge = kept ?? weighted(viable, random);
      text += characterOf(kept ? code : codeOn(edge, random));
      state = edge.target;
    }
    return text;
  }

  /** For each position of the words of this length, the edges that some word takes there. */
  edgesByPosition(length: number): Edge[][] {
    let states = new Set([0]);
    return Array.from({ length }, (_, position) => {
      const edges = [...states].flatMap((state) => this.viable(state, length - position));
      states = new Set(edges.map(({ target }) => target));
      return edges;
    });
  }

  /** The edges that lead on to a match in exactly so many characters. */
  viable(state: number, remaining: number): Edge[] {
    return this.automaton[state].edges.filter(({ target }) => this.count(target, remaining - 1) > 0);
  }

  /** A word that is few edits away from the text. */
  nearest(text: string, random: Random): string | undefined {
    if (this.has(text)) return text;
    const given = codesOf(text);
    const codes = (given.length * this.automaton.length <= KNOBS.edits && this.edited(given, random)) || given;
    return this.draw(codes.length, random, (position) => codes[position]);
  }

  /** A match, of any length, by the fewest insertions, deletions and replacements. Ties are broken at random. */
  private edited(codes: readonly number[], random: Random): number[] | undefined {
    const { automaton } = this;
    const seen = new Set<number>();
    for (let level: Edit[] = [{ state: 0, position: 0 }]; level.length > 0;) {
      const next: Edit[] = [];
      while (level.length > 0) {
        const chosen = random.below(level.length);
        const previous = level[chosen];
        level[chosen] = level[level.length - 1];
        level.pop();
        const { state, position } = previous;
        if (seen.has(position * automaton.length + state)) continue;
        seen.add(position * automaton.length + state);
        if (position === codes.length && automaton[state].accepts) return spelt(previous, random);
        for (const edge of automaton[state].edges) next.push({ state: edge.target, position, previous, edge });
        if (position === codes.length) continue;
        next.push({ state, position: position + 1, previous, edge: undefined });
        for (const edge of automaton[state].edges)
          next.push({ state: edge.target, position: position + 1, previous, edge });
        const code = codes[position];
        const target = edgeFor(automaton[state], code)?.target;
        if (target !== undefined)
          level.push({ state: target, position: position + 1, previous, edge: { low: code, high: code, target } });
      }
      level = next;
    }
    return undefined;
  }

  /** The length of a word that is nearest to this one. */
  lengthNear(about: number): number | undefined {
    const start = Math.max(this.least, Math.min(about, this.most));
    for (let distance = 0; distance <= this.automaton.length; distance++) {
      for (const length of [start + distance, start - distance]) {
        const isAllowed = this.least <= length && length <= this.most && this.isCountable(length);
        if (isAllowed && this.count(0, length) > 0) return length;
      }
    }
    return undefined;
  }

  private isCountable(length: number): boolean {
    return length * this.automaton.length <= KNOBS.counts;
  }

  private count(state: number, length: number): number {
    const { counts, automaton } = this;
    while (counts.length <= length) {
      const shorter = counts[counts.length - 1];
      const ways = (sum: number, { low, high, target }: Edge): number => sum + (high - low + 1) * shorter[target];
      counts.push(automaton.map(({ edges }) => edges.reduce(ways, 0)));
    }
    return counts[length][state];
  }
}

/** A way to reach a state having used up the text before `position`. A deletion takes no edge. */
interface Edit {
  readonly state: number;
  readonly position: number;
  readonly previous?: Edit;
  readonly edge?: Edge;
}

function spelt(last: Edit, random: Random): number[] {
  const codes: number[] = [];
  for (let edit: Edit | undefined = last; edit; edit = edit.previous)
    if (edit.edge) codes.push(codeOn(edit.edge, random));
  return codes.reverse();
}

function printableOn({ low, high }: Edge): number {
  return Math.max(Math.min(high, PRINTABLE.high) - Math.max(low, PRINTABLE.low) + 1, 0);
}

/** The root of an edge's width is its weight, so that a lone separator has a chance beside the letters. */
function weighted(edges: readonly Edge[], random: Random): Edge {
  const weights = edges.map((edge) => Math.sqrt(printableOn(edge)) || KNOBS.unprintable);
  let rest = random.float() * weights.reduce((a, b) => a + b);
  return edges.find((_, i) => (rest -= weights[i]) < 0) ?? edges[0];
}

function codeOn(edge: Edge, random: Random): number {
  const printable = printableOn(edge);
  if (printable > 0) return Math.max(edge.low, PRINTABLE.low) + random.below(printable);
  // Log-uniform, as the characters in common use have low codes.
  return edge.low + Math.floor((edge.high - edge.low + 2) ** random.float()) - 1;
}
