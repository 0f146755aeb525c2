import { distance } from "fastest-levenshtein";

const LONGEST_NAME = 200;

/** A hint that names the candidate closest to a misspelt name, if one is close. Earlier candidates win ties. */
export function didYouMean(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > LONGEST_NAME) return undefined;
  let best: string | undefined;
  let least = Math.min(3, Math.floor(name.length / 3)) + 1;
  for (const candidate of candidates) {
    if (candidate === name || Math.abs(candidate.length - name.length) >= least) continue;
    const cost = mistakes(name.toLowerCase(), candidate.toLowerCase());
    if (cost < least) [best, least] = [candidate, cost];
  }
  return best === undefined ? undefined : `Did you mean ${best}?`;
}

/** The edit distance, but swapping two neighbours is one mistake rather than two. */
function mistakes(a: string, b: string): number {
  const edits = distance(a, b);
  if (edits !== 2) return edits;
  let at = 0;
  while (a[at] === b[at]) at++;
  return a.slice(0, at) + a[at + 1] + a[at] + a.slice(at + 2) === b ? 1 : 2;
}
