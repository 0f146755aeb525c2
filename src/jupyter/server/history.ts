import { asInteger, asString, type JsonObject } from "../protocol/json.js";

interface Entry {
  readonly line: number;
  readonly code: string;
}

/** History lasts as long as the kernel, so there is only one session to number. */
const session = 1;
const capacity = 10_000;

/** The latest inputs, for history requests. Outputs are not kept. */
export class History {
  private readonly entries: Entry[] = [];

  add(line: number, code: string): void {
    if (this.entries.push({ line, code }) > capacity) this.entries.shift();
  }

  answer(request: JsonObject): unknown[] {
    return this.select(request).map(({ line, code }) => [session, line, request.output ? [code, null] : code]);
  }

  private select(request: JsonObject): readonly Entry[] {
    if (request.hist_access_type === "range") {
      if (![0, session].includes(asInteger(request.session) ?? 0)) return [];
      const [start, stop] = [asInteger(request.start) ?? 0, asInteger(request.stop) || Infinity];
      return this.entries.filter(({ line }) => start <= line && line < stop);
    }
    const pattern = request.hist_access_type === "search" ? (asString(request.pattern) ?? "*") : "*";
    const matches = this.entries.filter(({ code }) => matchesGlob([...pattern], [...code]));
    const found = request.unique ? latestOfEach(matches) : matches;
    return found.slice(Math.max(0, found.length - (asInteger(request.n) ?? Infinity)));
  }
}

function latestOfEach(entries: readonly Entry[]): Entry[] {
  const latest = new Map(entries.map((entry) => [entry.code, entry]));
  return entries.filter((entry) => latest.get(entry.code) === entry);
}

/** Matches `*` and `?`. Only the latest star is ever retried, so unlike a regular expression it cannot blow up. */
function matchesGlob(pattern: readonly string[], text: readonly string[]): boolean {
  let [p, t, star, resume] = [0, 0, -1, 0];
  while (t < text.length) {
    if (pattern[p] === "*") [star, resume] = [p++, t];
    else if (pattern[p] === "?" || pattern[p] === text[t]) [p, t] = [p + 1, t + 1];
    else if (star >= 0) [p, t] = [star + 1, ++resume];
    else return false;
  }
  return pattern.slice(p).every((character) => character === "*");
}
