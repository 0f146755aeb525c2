// A step is a fraction of a millisecond of one search.
export const KNOBS = {
  lifting: {
    /** Examples that a sketch is solved on at first. One that refutes a solution is added. */
    points: 8,
    /** The largest sketch, and the most unknown constants in one. */
    size: 13,
    unknowns: 4,
    /** Sketches that are kept as parts of larger ones, and terms without unknowns of each size. */
    stored: 200_000,
    known: 20_000,
    /** For the bank of those terms. */
    megabytes: 30,
    /** A sketch is given up after so many choices for each bit of the width. */
    nodesPerBit: 6,
    /** Under a right shift, bits must be guessed before any can be checked. At most this many are. */
    blindBits: 6,
    /** Words computed in one step, and what one call of a kernel counts as. */
    step: 100_000,
    call: 40,
    /** Sketches that are made between pauses. */
    pause: 1000,
  },
};
