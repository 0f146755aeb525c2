export const KNOBS = {
  /** Each stage has a larger bank, allows a larger answer, and spends more on a branch. */
  stages: [
    { terms: 5e3, bound: 16, effort: 1e5 },
    { terms: 2e4, bound: 26, effort: 3e5 },
    { terms: 8e4, bound: 40, effort: 1e6 },
    { terms: 2e5, bound: 70, effort: 1e6 },
    { terms: 5e5, bound: 150, effort: 2e6 },
    { terms: 15e5, bound: 400, effort: 5e6 },
    { terms: 5e6, bound: 2000, effort: 2e7 },
  ],
  /** How many examples the bank is built on at first, and how many that refute an answer are added. */
  sample: { first: 8, added: 3 },
  /** Terms that a slice may be cut from: how many are tried, among how many of the smallest. */
  sources: { tried: 3, among: 400 },
  /** How many cuts of each kind are tried. */
  cuts: 2,
  /** The smallest terms that are tried as delimiters. */
  delimiters: 60,
  /** What a unit of a term's size weighs against one more character of each example. */
  costWeight: 0.5,
  /** What one more case is expected to cost, besides its term: an `ite` and a guard. */
  caseCost: 5,
  /** How many guards are tried for a set: at the root, and below. */
  guards: [4, 2],
  /** For a replacement: how many of the smallest terms are looked at as its subject, and how many are used. */
  subjects: { among: 60, tried: 3 },
  /** The same for its pattern. */
  patterns: { among: 3000, tried: 2 },
  /** For a chain of replacements: terms to start from, terms looked at for constants, and the width of the beam. */
  chains: { starts: 1500, words: 300, width: 3 },
  /** For a position: how many of the smallest terms are tried in each role. */
  positions: { addends: 60, offsets: 6, subjects: 8, patterns: 40 },
  /** With more allowed values than this, a scan is quicker than the index. */
  listed: 12,
};
