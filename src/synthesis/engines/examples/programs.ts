// Text programs in the manner of FlashFill: constants and extracts of the inputs, joined, under at most one conditional.
import { app, int, ite } from "../../../terms/build.js";
import type { Term } from "../../../terms/term.js";
import { CLASSES, editsFor, isMark, marksOf, sharedWords, text } from "./edits.js";
import { KNOBS } from "./knobs.js";

const { cost: COST } = KNOBS;

export interface Program {
  readonly cost: number;
  term(): Term;
}

/** A program with what it gives at each example. */
export interface Extract extends Program {
  readonly texts: readonly string[];
}

/** Yields now and then, so that its caller can be stopped. */
type Work<T> = Generator<void, T>;

/** Takes items in order of cost, to a tenth, while dearer ones are still being added. */
class Agenda<T extends { readonly cost: number }> {
  private readonly buckets: (T[] | undefined)[] = [];

  add(item: T): void {
    (this.buckets[Math.round(10 * item.cost)] ??= []).push(item);
  }

  *[Symbol.iterator](): Generator<T> {
    for (const bucket of this.buckets) yield* bucket?.sort((a, b) => a.cost - b.cost) ?? [];
  }
}

/** The cheapest chain of edits for each vector of texts that one gives. */
function* extractsOf(sources: readonly Extract[], outputs: readonly string[]): Work<Extract[]> {
  const edits = editsFor(
    sources.flatMap(({ texts }) => texts),
    outputs,
  );
  const found: Extract[] = [];
  const costs = new Map<string, number>();
  const agenda = new Agenda<Extract & { readonly depth: number; readonly key: string }>();
  const offer = (texts: readonly string[], cost: number, depth: number, term: () => Term): void => {
    const key = texts.join("\0");
    if (key.length < texts.length || (costs.get(key) ?? Infinity) <= cost) return;
    costs.set(key, cost);
    agenda.add({ texts, cost, depth, term, key });
  };
  for (const { texts, cost, term } of sources) offer(texts, cost, 0, term);
  const folded = outputs.map((output) => output.toLowerCase());
  for (const next of agenda) {
    if (costs.get(next.key) !== next.cost) continue;
    found.push(next);
    const isUseful = next.texts.some((s, i) => s !== "" && folded[i].includes(s.toLowerCase()));
    const isOpen = next.depth < KNOBS.extracts.edits && costs.size < KNOBS.extracts.most;
    // A change of case comes last, and only where it can help.
    for (const edit of edits.filter(({ recases }) => (recases ? isUseful && next.depth < Infinity : isOpen))) {
      const depth = edit.recases ? Infinity : next.depth + 1;
      offer(next.texts.map(edit.run), next.cost + edit.cost, depth, () => edit.term(next.term()));
    }
    if (isOpen) yield;
  }
  return found;
}

function costOfConstant(constant: string): number {
  const { base, mark, letter } = COST.constant;
  return [...constant].reduce((sum, character) => sum + (isMark(character) ? mark : letter), base);
}

interface Prefix {
  /** How much of each output it gives. */
  readonly ends: readonly number[];
  readonly cost: number;
  readonly parts: readonly Program[];
}

/** The cheapest concatenation that gives the outputs of these examples: a shortest path through their positions. */
function* joined(
  extracts: readonly Extract[],
  outputs: readonly string[],
  examples: readonly number[],
): Work<Program | undefined> {
  const wanted = examples.map((i) => outputs[i]);
  const usable = extracts.filter(({ texts }) => examples.every((i) => outputs[i].includes(texts[i])));
  const cheap = usable.filter(({ cost }) => cost <= COST.constant.copied);
  const uniform = new Set(
    cheap.flatMap(({ texts }) => (examples.every((i) => texts[i] === texts[examples[0]]) ? texts[examples[0]] : [])),
  );
  const isCopied = (constant: string): boolean =>
    (constant.match(/[\p{L}\p{N}]+/gu) ?? []).some((word) => uniform.has(word));
  const agenda = new Agenda<Prefix>();
  const reached = new Set<string>();
  agenda.add({ ends: wanted.map(() => 0), cost: 0, parts: [] });
  for (const { ends, cost, parts } of agenda) {
    if (reached.size === reached.add(ends.join()).size) continue;
    if (ends.every((end, k) => end === wanted[k].length)) {
      const term = (): Term =>
        parts.length > 1 ? app("str.++", ...parts.map((p) => p.term())) : (parts.at(0)?.term() ?? text(""));
      return { cost, term };
    }
    if (reached.size > KNOBS.states) break;
    const extend = (part: Program, lengthAt: (k: number) => number): void => {
      const next = ends.map((end, k) => end + lengthAt(k));
      if (!reached.has(next.join()))
        agenda.add({ ends: next, cost: cost + COST.part + part.cost, parts: [...parts, part] });
    };
    for (const extract of usable) {
      const { texts } = extract;
      if (examples.every((i, k) => wanted[k].startsWith(texts[i], ends[k])))
        extend(extract, (k) => texts[examples[k]].length);
    }
    for (let n = 1; ends[0] + n <= wanted[0].length; n++) {
      const constant = wanted[0].slice(ends[0], ends[0] + n);
      if (!wanted.every((output, k) => output.startsWith(constant, ends[k]))) break;
      // The more examples agree on a constant, the less likely it is to be a part of their inputs.
      extend(
        {
          cost: costOfConstant(constant) / Math.sqrt(examples.length) + (isCopied(constant) ? COST.constant.copied : 0),
          term: () => text(constant),
        },
        () => n,
      );
    }
    yield;
  }
  return undefined;
}

/** A test of the inputs, with the examples that pass it. */
interface Guard extends Program {
  readonly passes: readonly boolean[];
}

/** The cheapest test for each way to split the examples. */
export function guardsOf(sources: readonly Extract[]): Guard[] {
  const all = sources.flatMap(({ texts, term }) => {
    const guard = (cost: number, test: (s: string) => boolean, formula: (s: Term) => Term): Guard => ({
      cost,
      passes: texts.map(test),
      term: () => formula(term()),
    });
    const ends = texts.flatMap((s) => [s.slice(0, 1), s.slice(-1)]).filter(Boolean);
    const parts = [...new Set([...marksOf(texts), ...sharedWords(texts), ...ends])].flatMap((part) => {
      const cost = costOfConstant(part[0]);
      return [
        guard(
          cost,
          (s) => s.includes(part),
          (s) => app("str.contains", s, text(part)),
        ),
        guard(
          cost + 0.1,
          (s) => s.startsWith(part),
          (s) => app("str.prefixof", text(part), s),
        ),
        guard(
          cost + 0.1,
          (s) => s.endsWith(part),
          (s) => app("str.suffixof", text(part), s),
        ),
      ];
    });
    const classes = CLASSES.flatMap((members) => [
      guard(
        1,
        (s) => [...s].some((c) => members.has(c)),
        (s) => app("str.in_re", s, app("re.++", app("re.all"), members.term, app("re.all"))),
      ),
      guard(
        1,
        (s) => [...s].every((c) => members.has(c)),
        (s) => app("str.in_re", s, app("re.*", members.term)),
      ),
      guard(
        1.1,
        (s) => s !== "" && members.has(s[0]),
        (s) => app("str.in_re", app("str.at", s, int(0)), members.term),
      ),
    ]);
    const lengths = texts.map(({ length: n }) =>
      guard(
        n === 0 ? 0.3 : 1.5,
        (s) => s.length <= n,
        (s) => app("<=", app("str.len", s), int(n)),
      ),
    );
    return [...parts, ...classes, ...lengths];
  });
  const bySplit = new Map<string, Guard>();
  for (const guard of all.sort((a, b) => a.cost - b.cost)) {
    const key = guard.passes.map((passes) => +(passes !== guard.passes[0])).join("");
    if (key.includes("1") && !bySplit.has(key)) bySplit.set(key, guard);
  }
  return [...bySplit.values()];
}

/** The cheapest program that reads the numbers from the inputs, or counts their characters. */
export function* learnNumber(sources: readonly Extract[], outputs: readonly string[]): Work<Program | undefined> {
  const extracts = yield* extractsOf(sources, outputs);
  const programs = extracts.flatMap(({ texts, cost, term }): Program[] => {
    if (texts.every((s, i) => /^\d+$/.test(s) && `${BigInt(s)}` === outputs[i]))
      return [{ cost, term: () => app("str.to_int", term()) }];
    const [offset, other] = new Set(texts.map((s, i) => Number(outputs[i]) - s.length));
    if (other !== undefined || Math.abs(offset) > 1) return [];
    const length = (): Term => app("str.len", term());
    return [
      {
        cost: cost + COST.part + Math.abs(offset),
        term: () => (offset === 0 ? length() : app("+", length(), int(offset))),
      },
    ];
  });
  // Among so many extracts, some dear one has any few lengths by chance.
  return programs.filter(({ cost }) => cost <= COST.number).sort((a, b) => a.cost - b.cost)[0];
}

/** The cheapest program that gives the outputs. `sources` are the inputs themselves. */
export function* learnProgram(sources: readonly Extract[], outputs: readonly string[]): Work<Program | undefined> {
  const extracts = yield* extractsOf(sources, outputs);
  const examples = [...outputs.keys()];
  let best = yield* joined(extracts, outputs, examples);
  for (const guard of examples.length > 2 ? guardsOf(sources).slice(0, KNOBS.guards) : []) {
    if (best && best.cost <= COST.branch + guard.cost) break;
    const then = yield* joined(
      extracts,
      outputs,
      examples.filter((i) => guard.passes[i]),
    );
    const otherwise =
      then &&
      (yield* joined(
        extracts,
        outputs,
        examples.filter((i) => !guard.passes[i]),
      ));
    if (!then || !otherwise) continue;
    const cost = COST.branch + guard.cost + then.cost + otherwise.cost;
    if (cost < (best?.cost ?? Infinity)) best = { cost, term: () => ite(guard.term(), then.term(), otherwise.term()) };
  }
  return best;
}
