// The words of other solvers that we lack, so that a pasted script is told whose they are.
type Kind = "command" | "function" | "sort";

const WORDS: Readonly<Record<string, Readonly<Record<Kind, string>>>> = {
  "SMT-LIB": { command: "get-proof", function: "", sort: "" },
  cvc5: {
    command: `block-model block-model-values declare-codatatype declare-codatatypes declare-heap declare-pool find-synth
      find-synth-next get-abduct get-abduct-next get-difficulty get-interpolant get-interpolant-next get-instantiations get-learned-literals get-unsat-core-lemmas
      get-model-domain-elements get-qe get-qe-disjunct get-timeout-core get-timeout-core-assuming include`,
    function: `set.card set.choose set.complement set.comprehension set.filter set.fold set.map set.all set.some set.is_empty
      set.is_singleton set.universe bag bag.* rel.* table.* tuple tuple.* nullable.* ff.* sep sep.* pto wand iand piand int.pow2 int.ispow2 int.log2 witness
      eqrange fmf.card div_total mod_total /_total to_fp_bv to_fp_fp to_fp_real to_fp_signed csc sec cot arccsc arcsec arccot str.rev str.to_lower str.to_upper str.update str.indexof_re
      seq.rev seq.update bvite bvultbv bvsltbv @bit`,
    sort: "Bag Tuple UnitTuple Relation Table Nullable FiniteField",
  },
  Z3: {
    command: `apply assert-not declare-map declare-rel declare-tactic display-dimacs display-tactic euf-project eufi infer get-consequences
      get-proof-graph get-user-tactics help-simplifier help-tactic labels mbi mbp mbp-qel prefer qe-lite qel
      query reset-preferences rule set-initial-value set-simplifier dbg-*`,
    function: `char.to_bv char.from_bv re.derivative re.of.pred str.from_ubv str.from_sbv fp.to_sbv_i fp.to_ubv_i
      ext_rotate_left ext_rotate_right bit2bool mkbv bvumul_noovfl bvsmul_noovfl
      bvsmul_noudfl set-has-size lblpos lblneg`,
    sort: "Char Unicode FiniteSet StringSequence Proof",
  },
};

/** The solver, or the standard, that has this word. */
export function ownerOf(word: string, kind: Kind): string | undefined {
  const matches = (it: string): boolean => (it.endsWith("*") ? word.startsWith(it.slice(0, -1)) : it === word);
  return Object.keys(WORDS).find((owner) => WORDS[owner][kind].split(/\s+/).filter(Boolean).some(matches));
}

export function foreignHint(word: string, kind: Kind): string | undefined {
  const owner = ownerOf(word, kind);
  return owner && `${word} is a ${kind} of ${owner}'s, which smto does not have. %help lists what it has.`;
}
