// A step is a fraction of a millisecond of one search. Counting steps, not time, makes searches repeat.
export const KNOBS = {
  schedule: {
    /** The direct search has the thread to itself for this many steps, since what it finds is smallest. */
    headStart: 30,
    /** Decision trees start sooner: having found one, they wait for a smaller answer. */
    trees: 8,
    /** Constants can fit a few examples by chance, so terms without any get this many steps first. */
    lifting: 150,
    /** The solver is slow to start, so it is left alone for this many. */
    solver: 1000,
    /** Methods whose answers are hard to read wait for this many. */
    lastResort: 1500,
    /** Between pauses, and between reports of progress. */
    milliseconds: { yield: 5, report: 250 },
  },

  banks: {
    /** For all the banks together. It leaves room for two solver processes, and for banks that await collection. */
    megabytes: 700,
    /** Megabytes that a bank may take however much the others have. */
    granted: 30,
    /** The effort of one step, in estimated nanoseconds. */
    step: 200_000,
    /** Nanoseconds for a term, for each word of its vector, for a batch, and for a term's state where some are forbidden. */
    effort: { term: 15, word: 1, batch: 100, state: 300 },
    /** Nanoseconds at one point for an operation on strings, and for one that has no fast form. */
    pointEffort: { string: 60, evaluator: 400 },
    /** Longer code is not optimized by the JavaScript engine. */
    gates: 2500,
    /** A larger table of values would stall the thread whenever it is rehashed. */
    values: 1 << 20,
  },

  rules: {
    /** With no grammar, the operators of so many constraints are offered besides the usual ones. */
    constraints: 200,
    /** Subterms of the specification as leaves: its greatest size, how many are taken, and what each costs. */
    quoted: { among: 2000, most: 24, cost: 3 },
    /** Bit-vectors of these widths get operators that compute without overflow. */
    exactWidths: { least: 8, most: 16 },
    /** Constraints whose literals are read, literals that cost 1 and more, and the largest sort that is listed whole. */
    seeds: { constraints: 200, cheap: 4, dear: 24, listed: 16 },
    /** Of an added constant that the grammar has as a literal, and of one that it must spell out. */
    cost: { literal: 2, spelt: 3 },
    /** Literals of an oracle's source cost 1 if they are this few, and at most so many are offered. */
    written: { cheap: 4, most: 16 },
    /** Steps of the search for ways to spell constants. */
    spelling: 30,
    /** Every value of a sort is offered if it has no more than these. */
    listed: 256,
  },

  examples: {
    /** Instances that are taken unasked: points, and points times the size of the specification. */
    instances: { listed: 1024, sampled: 64, listingEffort: 100_000, samplingEffort: 10_000 },
    /** A recursion that goes further than this is taken never to end. */
    recursion: { depth: 64, calls: 300 },
    /** With no more values than this, all are tried, in case just one will do. */
    tabulated: 256,
    /** Values whose verdict an example remembers. */
    verdicts: 256,
    /** Parts that a cover keeps. Each new one is compared with them all. */
    parts: 500,
  },

  direct: {
    /** For the bank of the grammar as it is, and for one with added leaves. */
    megabytes: { plain: 400, enriched: 150 },
    /** An answer that was deduced may not be the smallest. It waits so many steps, times its cost squared, for a better. */
    patience: { perSquare: 0.25, most: 1000 },
    /** A bank that took more steps than this is too dear to rebuild for one more example. */
    cheapSteps: 10,
    /** Completions that are taken from one step, as one tends to bring many like it. */
    hits: 8,
    /** Of a constant that an inverse has computed. */
    constantCost: 2,
    /** Wide targets that take more parts than this are being learnt by rote. */
    wideParts: 4,
  },

  tuples: {
    /** Random points that tell terms apart where the clauses' own are not all that matters. */
    probes: 32,
    /** For the banks of all the functions. */
    megabytes: 400,
    /** The effort of a step, and of judging a clause in each way. */
    effort: { step: 4000, tabulated: 1, compiled: 4, interpreted: 100 },
    /** A clause that depends on no more bits than these has its verdicts kept. */
    tabulatedBits: 12,
  },

  wrappers: {
    /** Random points at which a wrapper must hand on its content. */
    points: 6,
    /** For the search for a wrapper. */
    steps: 2000,
    /** For that search, and for the one inside the wrapper. */
    megabytes: 150,
  },

  centring: {
    /** Room of more than so many doublings is as good as boundless. */
    doublings: 64n,
    /** Thresholds of one term that are moved. */
    thresholds: 12,
    /** The first proposals keep an unbounded threshold next to the examples, where people expect it. */
    firstProposals: 4,
  },

  trees: {
    /** Having found a tree, the search looks for a smaller one for so many steps, times the cost squared. */
    patience: { least: 4, perSquare: 0.03, most: 1000 },
    /** Examples that a bank of leaves is built on: a word's worth where they are sliced. */
    leafSample: { sliced: 32, other: 8 },
    /** Steps before that sample is first reconsidered. */
    leafSteps: 30,
    /** The latest examples that constants are mined from, and how many are taken for leaves and for thresholds. */
    mined: { examples: 500, forLeaves: 12, thresholds: 12 },
    /** Words of bitsets that one step of learning a tree reads. */
    wordsPerStep: 40_000,
    /** What a unit of a guard's cost weighs against a unit of entropy. */
    costWeight: 0.3,
  },

  guards: {
    /** Examples that the bank of guards is built on. */
    sample: 64,
    /** For that bank. */
    megabytes: 150,
    /** Each split of a tree looks at every guard. */
    most: 200_000,
    /** So many guards are kept from one round to the next. */
    kept: 2000,
    /** Guards that are evaluated at all the examples in one step. */
    perStep: 16,
    /** A bank that took no more steps than this is rebuilt whenever there are new examples. */
    cheapSteps: 100,
  },

  blend: {
    /** Random points at which a mask must be right. */
    points: 32,
    /** For the search for a mask. */
    steps: 100,
  },

  circuits: {
    /** A function of more inputs is not taken apart. */
    inputs: 128,
    /** With up to this many parts, every way to group them is tried. */
    regrouped: 6,
    /** Once there is an answer, the search for a smaller one goes on for this many steps, plus as many as it has taken. */
    polish: 400,
    /** A parity of more conjunctions than these is not written out. */
    monomials: 128,
  },

  holes: {
    /** Each skeleton gets so many tries. After the first few, the solver is asked once about all inputs together. */
    tries: { most: 40, beforeQuantifying: 3 },
    /** For a query about the examples, and for one about all inputs. */
    milliseconds: { ground: 500, quantified: 1000 },
    /** The solver sees only so many clauses, those that have refuted something lately. */
    active: 24,
    /** In the bank, unknowns are extra parameters: so many of each sort, which tells `c < x < d` from `c < x < c`. */
    standIns: 2,
    /** Random points that tell skeletons apart. */
    points: 24,
    /** For the bank of skeletons. The solver cannot try more. */
    megabytes: 20,
  },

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
