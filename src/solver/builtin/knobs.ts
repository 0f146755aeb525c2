/** Effort is counted in steps of about a clause visited or a tableau entry changed, so that answers repeat. */
export const KNOBS = {
  /** Steps between two chances for a signal to arrive: a few milliseconds. */
  slice: 30_000,
  /** Steps for one query, about as long as Z3 takes to load. */
  query: 2_000_000,
  /** Steps of one lease after which Z3 is started, as it is then likely to be needed. */
  warm: 1_000_000,
  /** Branches on integers in one query. With no cutting planes, more of them seldom end. */
  branches: 60,
  /** Propositional variables, and columns of the dense tableau. Larger formulas are Z3's from the start. */
  variables: 12_000,
  columns: 400,
  /** Bits of a word, and of a product or quotient. Beyond these it takes Z3's reasoning about whole words. */
  width: { most: 128, product: 8 },
  /** The state is dropped once it has this many variables, and so many times those of the last query. */
  stale: { variables: 400, factor: 4 },
  /** Conflicts before the first restart, and the growth of that number. */
  restart: { first: 100, growth: 1.3 },
};

/** The query is outside the fragment, or too large, or its numbers are: Z3 must decide it. */
export class OutOfReach extends Error {}
