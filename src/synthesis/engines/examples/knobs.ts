export const KNOBS = {
  /** The search for a rule gets this long before a lookup table is given: milliseconds, and more for each example. */
  patience: { least: 3000, perExample: 30 },
  /** With more examples than this, a table is no answer that anyone wants. */
  table: 200,
  /** Milliseconds of work between pauses. */
  slice: 5,
  /** The highest degree of a polynomial. It must pass through one example more than those that determine it. */
  degree: 3,

  /** Text programs are learnt from so many examples at first, and at most. One that refutes a program is added. */
  sample: { first: 6, most: 24 },
  /** Characters. Longer texts are left to the enumerator. */
  length: 400,
  /** How many distinct extracts are kept, and how many edits make one. */
  extracts: { most: 12_000, edits: 4 },
  /** The commonest punctuation marks, and the texts that all inputs share, that may be delimiters. */
  delimiters: { marks: 8, words: 4 },
  /** The greatest count of characters that an edit takes or drops. */
  count: 16,
  /** The lengths to which numbers may be padded with zeros. */
  widths: [2, 3, 4, 5, 6, 8],
  /** States of one search for a concatenation. */
  states: 3000,
  /** Tests that are tried for a conditional. */
  guards: 16,

  /** The cheapest program is taken. What people rarely mean, and what can memorize an example, costs more. */
  cost: {
    /** Joining one more part. */
    part: 0.5,
    /** A constant, and each of its punctuation marks and other characters. More if a word of it is an extract that cheap. */
    constant: { base: 0.3, mark: 0.1, letter: 0.9, copied: 2.2 },
    /** Cutting at a delimiter, at its last occurrence, and at a class of characters. */
    delimiter: { first: 1, last: 1.2, class: 1.4 },
    /** Cutting at a count: one character, or more. Unless the inputs are all as long, each of the first few adds to that. */
    count: { one: 1.1, more: 1.8, each: 0.5, few: 6 },
    /** Deleting or replacing throughout, and changing the case. */
    rewrite: 1.6,
    /** A conditional. */
    branch: 4,
    /** The most that a program for a number may cost. */
    number: 3.6,
  },
};
