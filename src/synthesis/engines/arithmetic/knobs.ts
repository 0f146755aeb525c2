export const KNOBS = {
  invocation: {
    /** Of the specification. Normalizing a larger one would hold up the other engines. */
    subterms: 20_000,
    /** For one query. */
    milliseconds: 5000,
    /** Splitting a clause to part its invocations stops at this many clauses. */
    splits: 64,
  },

  guards: {
    /** After so many wrong guesses for each case, guards are the cases' own domains. */
    guesses: 20,
    /** For the cases after the first few, only a short guard is sought. */
    thorough: 3,
    /** The size of a short guard. */
    short: 12,
    /** The size of the usual smallest literal, x < y. */
    literal: 3,
    /** Showing that a case is needless can be far harder than keeping it to the end, where it drops out anyway. */
    dropMilliseconds: 250,
    /** A short guard is not worth more than this, since the case's own domain needs no proof. */
    milliseconds: 800,
  },

  templates: {
    /** Of the specification, which each query holds many instances of. */
    subterms: 1000,
    /** In the largest shape. */
    conditions: 4,
    /** A shape that needs more than this is passed over. */
    perShape: { candidates: 60, milliseconds: 4000 },
    /** Coefficients range up to this, or to twice the specification's largest number. */
    range: 64n,
  },

  origin: {
    /** Values that a grammar may have at the origin, for each to be tried. */
    values: 16,
    /** Instances of the specification that one query holds. */
    instances: 1000,
    /** For that query. */
    milliseconds: 2000,
  },

  cover: {
    /** No one wants an answer with more cases. */
    cases: 300,
    /** A case that is just the model's value covers little, so a run of this many is not likely to end. */
    particular: 16,
    /** For one search for an input outside the cases, before an easier question is asked. */
    milliseconds: 200,
  },
};
