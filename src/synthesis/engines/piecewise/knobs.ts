export const KNOBS = {
  /** The part of a budget of oracle calls that may go into learning. The rest is for testing. */
  allowance: 0.6,
  /** Milliseconds before the other engines join in. A grammar may not have the rule, and makes enumeration quicker. */
  headStart: { withGrammar: 2000, without: 5000 },
  /** Numbers are tried up to this size, or to so many times the largest that the tests have used. An oracle may be slow on larger ones. */
  reach: { least: 4096n, factor: 2n },
  /** Samples from all over the domain, to begin with. One formula often fits them all. */
  broad: { least: 6, most: 40 },
  /** More pieces are a table and no rule. So are a few, if none of them reaches beyond one point. */
  pieces: { most: 24, isolated: 4 },
  /** Leaves of a decision tree. */
  leaves: 40,
  /** How often a tree may be rebuilt for one proposal. */
  revisions: 80,

  /** Fresh samples in a row that a formula must predict, and how often it may be fitted anew meanwhile. */
  confirmation: { streak: 3, refits: 30 },
  /** The highest degree along a line, in a box, and where the outputs are rounded. */
  degree: { line: 5, box: 3, rounded: 2 },
  /** A piece is followed along an axis over so many strides at first, and then so many times further at each step. */
  growth: { first: 8n, factor: 4n },
  /** A staircase needs this many levels. Fewer are better said by thresholds. */
  levels: 4,
  /** Periods that are tried even if the oracle's source does not mention them. */
  periods: [2n, 3n, 4n, 5n, 6n, 7n, 10n, 12n, 24n, 60n, 100n, 1000n],
  /** How many of the source's literals are tried as periods. */
  literals: 12,
  /** A piece of at most this width along an axis is looked for again a period further on. */
  narrow: 32n,
  /** Each value of a parameter is tried if it has no more than these. */
  listed: 16,
  /** Random walks within each leaf, for each parameter, and their length. Only where they end is the oracle asked. */
  walks: { count: 3, steps: 24 },
  /** Bisection over Real ends at a gap of this part of the numbers' size. */
  precision: 10n ** 9n,
  /** The part of its size by which a result in doubles may be off. */
  noise: 10n ** 12n,

  /** What a condition costs, by what it compares. The cheapest that fits is taken, and a split is preferred to a dearer fence. */
  cost: { parameter: 2, pair: 3, residue: 4, derived: 4, fence: 14 },
  /** Thresholds on one parameter that are tried for a split. */
  cuts: 24,
  /** Parameters and pieces whose pairs are all tried in conditions, and slanted boundaries that are remembered. */
  forms: { paired: 5, compared: 8, slanted: 8 },

  /** For bit-vectors: the most input bits, samples beyond one for each, and the milliseconds that they may cost. */
  words: { bits: 512, spare: 40, milliseconds: 3000 },
  /** For the enumerator: samples that it starts with, and fresh ones of which a near miss fails at most so many. */
  samples: { first: 24, fresh: 24, failed: 2 },
  /** Samples cost at most this many milliseconds. */
  sampling: 300,
  /** Exceptions to a near miss: leaves of their tree, milliseconds for the term of one, and near misses that are tried. */
  exceptions: { leaves: 5, milliseconds: 1500, attempts: 3 },
};
