// A problem of our own for each feature that the SyGuS 2.1 standard gives an example of, and for its reference grammars.
import { describe, expect, it } from "vitest";
import { read } from "../../src/syntax/reader.js";
import { headOf, textOf } from "../../src/syntax/sexpr.js";
import { responses, sharedSession } from "../support/session.js";
import { hasZ3, nativeZ3 } from "../support/z3.js";

interface Example {
  readonly title: string;
  readonly oracles?: string;
  /** Declarations that both the problem and the claim use. */
  readonly shared?: string;
  readonly problem: string;
  /** What must hold of the solution, for native Z3 to prove. */
  readonly claim: string;
  readonly response?: RegExp;
}

const COUNTER = `(forall ((i Int) (n Int))
  (and (=> (and (= i 0) (<= 2 n 6)) (inv i n)) (=> (inv i n) (inv (+ i 1) (+ n 3))) (=> (inv i n) (< i n))))`;

const examples: Example[] = [
  {
    title: "linear arithmetic with constant coefficients",
    problem: `(set-logic LIA)
      (synth-fun f ((a Int) (b Int)) Int ((E Int) (K Int)) ((E Int (a b 1 (+ E E) (* K E))) (K Int (2 3 (- 1) (- 3)))))
      (declare-var a Int) (declare-var b Int) (constraint (= (f a b) (* 3 (- a b)))) (check-synth)`,
    claim: "(forall ((a Int) (b Int)) (= (f a b) (* 3 (- a b))))",
  },
  {
    title: "datatypes",
    shared: "(set-logic ALL) (declare-datatype List ((empty) (link (first Int) (rest List))))",
    problem: `(synth-fun f ((l List)) Int ((E Int) (L List) (C Bool))
        ((E Int (0 1 (first L) (+ E E) (ite C E E))) (L List (l empty (link E L) (rest L))) (C Bool (((_ is empty) L) (<= E E)))))
      (constraint (= (f empty) 1)) (constraint (= (f (link 3 empty)) 6)) (constraint (= (f (link 8 (link 1 empty))) 16)) (check-synth)`,
    claim: "(and (= (f empty) 1) (= (f (link 3 empty)) 6) (= (f (link 8 (link 1 empty))) 16))",
  },
  {
    title: "concatenation and extraction",
    problem: `(set-logic BV) (synth-fun f ((w (_ BitVec 32))) (_ BitVec 32) ((W (_ BitVec 32)) (H (_ BitVec 16)))
        ((W (_ BitVec 32) (w #x00000000 (bvor W W) (bvnot W) (concat H H)))
         (H (_ BitVec 16) (#x0000 #xFFFF (bvand H H) ((_ extract 31 16) W) ((_ extract 15 0) W)))))
      (constraint (= (f #x1234ABCD) #xFFFF1234)) (constraint (= (f #x00F70001) #xFFFF00F7)) (check-synth)`,
    claim: "(and (= (f #x1234ABCD) #xFFFF1234) (= (f #x00F70001) #xFFFF00F7))",
  },
  {
    title: "macros, forward declarations and recursion in grammars",
    problem: `(set-logic LIA) (set-feature :fwd-decls true) (set-feature :recursion true)
      (define-fun less ((v Int)) Int (- v 1))
      (synth-fun f ((v Int)) Int ((E Int)) ((E Int (v 0 (less E)))))
      (define-fun below-f ((v Int)) Int (- (f v) 2))
      (synth-fun g ((v Int)) Int ((E Int)) ((E Int (v 0 (below-f E)))))
      (synth-fun h ((v Int)) Int ((E Int) (C Bool)) ((E Int (v 1 (+ E E) (h E) (ite C E E))) (C Bool ((< E E)))))
      (declare-var u Int) (constraint (= (h u) (- (f u) (g u)))) (constraint (< (g u) (f u) u)) (check-synth)`,
    claim: "(forall ((u Int)) (and (= (h u) (- (f u) (g u))) (< (g u) (f u) u)))",
  },
  {
    title: "programming by example, with strings",
    problem: `(set-logic PBE_SLIA) (synth-fun f ((town String) (land String)) String ((S String) (N Int))
        ((S String (town land "/" (str.++ S S) (str.at S N) (str.substr S N N) (str.replace S S S) (str.from_int N)))
         (N Int (0 1 (+ N N) (str.len S) (str.to_int S) (str.indexof S S N)))))
      (constraint (= (f "Lima" "Peru") "Peru/L")) (constraint (= (f "Oslo" "Norway") "Norway/O")) (check-synth)`,
    claim: '(and (= (f "Lima" "Peru") "Peru/L") (= (f "Oslo" "Norway") "Norway/O"))',
  },
  {
    title: "a constraint on a weight",
    problem: `(set-logic NIA) (set-feature :weights true) (declare-weight uses)
      (synth-fun f ((v Int)) Int ((E Int)) ((E Int (1 (! v :uses 1) (+ E E) (! (* v v v) :uses 3)))))
      (constraint (= (_ uses f) 4)) (check-synth)`,
    claim: "true",
    response: /v Int\)\) Int [^v]*(v[^v]*){4}$/,
  },
  {
    title: "a body with several weights",
    problem: `(set-logic LIA) (set-feature :weights true) (declare-weight holes)
      (synth-fun f ((v Int)) Int ((E Int)) ((E Int (v 1 (- v 1) (! (- E E) :holes 2)))))
      (define-fun steps () Int (+ 1 (_ holes f))) (declare-var v Int) (constraint (and (< (f v) v) (< steps 2))) (check-synth)`,
    claim: "(forall ((v Int)) (= (f v) (- v 1)))",
  },
  {
    title: "a weight that the smallest right body lacks",
    problem: `(declare-weight cost :default 1) (synth-fun f ((v Int)) Int ((E Int)) ((E Int (v (+ E E) (! 0 :cost 5)))))
      (declare-var v Int) (constraint (= (f v) v)) (constraint (>= (_ cost f) 10)) (check-synth)`,
    claim: "(forall ((v Int)) (= (f v) v))",
    response: /\b0\b.*\b0\b/,
  },
  {
    title: "the least weight",
    problem: `(set-logic LIA) (set-feature :weights true) (declare-weight tests)
      (synth-fun f ((v Int)) Int ((E Int) (C Bool)) ((E Int (v 0 1 (+ E E) (! (ite C E E) :tests 1))) (C Bool ((= E E) (<= E E)))))
      (declare-var v Int) (constraint (= (f v) (ite (= v 1) 2 (+ v 1)))) (optimize-synth ((! (_ tests f) :min)))`,
    claim: "(forall ((v Int)) (= (f v) (+ v 1)))",
    response: /^\(\s*\(0\)/,
  },
  {
    title: "lexicographic objectives",
    problem: `(set-logic LIA) (synth-fun f ((v Int)) Int ((E Int) (C Bool)) ((E Int (v 0 1 (+ E E) (ite C E E)))))
      (declare-var v Int) (constraint (or (= (f v) 2) (= (f v) v))) (optimize-synth ((! (f 1) :max) (! (f 50) :max)) :lexico)`,
    claim: "(forall ((v Int)) (= (f v) 2))",
    response: /^\(\s*\(2 2\)/,
  },
  {
    title: "an invariant",
    problem: `(set-logic Inv_LIA) (synth-fun inv ((i Int) (n Int)) Bool)
      (define-fun start ((i Int) (n Int)) Bool (and (= i 0) (<= 2 n 6)))
      (define-fun step ((i Int) (n Int) (j Int) (m Int)) Bool (and (= j (+ i 1)) (= m (+ n 3))))
      (define-fun safe ((i Int) (n Int)) Bool (< i n)) (inv-constraint inv start step safe) (check-synth)`,
    claim: COUNTER,
  },
  {
    title: "Horn clauses with one predicate",
    problem: `(set-logic CHC_LIA) (synth-fun inv ((i Int) (n Int)) Bool)
      (chc-constraint ((i Int) (n Int)) (and (= i 0) (<= 2 n 6)) (inv i n))
      (chc-constraint ((i Int) (n Int) (j Int) (m Int)) (and (inv i n) (= j (+ i 1)) (= m (+ n 3))) (inv j m))
      (chc-constraint ((i Int) (n Int)) (and (inv i n) (>= i n)) false) (check-synth)`,
    claim: COUNTER,
  },
  {
    title: "Horn clauses with two predicates",
    problem: `(set-logic CHC_LIA) (synth-fun up ((a Int) (b Int) (k Int)) Bool) (synth-fun down ((a Int) (b Int) (k Int)) Bool)
      (chc-constraint ((a Int) (b Int) (k Int)) (and (= a b) (= k 0)) (up a b k))
      (chc-constraint ((a Int) (b Int) (k Int) (c Int) (l Int)) (and (up a b k) (= c (+ a 1)) (= l (+ k 1))) (up c b l))
      (chc-constraint ((a Int) (b Int) (k Int) (c Int)) (and (up a b k) (= c (* 3 a))) (down c b k))
      (chc-constraint ((a Int) (b Int) (k Int) (c Int) (l Int)) (and (down a b k) (distinct k 0) (= c (- a 3)) (= l (- k 1))) (down c b l))
      (chc-constraint ((a Int) (b Int) (k Int)) (and (down a b k) (= k 0) (distinct a (* 3 b))) false) (check-synth)`,
    claim: `(forall ((a Int) (b Int) (k Int)) (and (up a a 0) (=> (up a b k) (and (up (+ a 1) b (+ k 1)) (down (* 3 a) b k)))
      (=> (down a b k) (ite (= k 0) (= a (* 3 b)) (down (- a 3) b (- k 1))))))`,
  },
  {
    title: "examples from an oracle function",
    oracles: "export const secret = (w) => w | 1n;",
    problem: `(set-logic BV) (set-feature :oracles true) (synth-fun f ((w (_ BitVec 64))) (_ BitVec 64))
      (declare-oracle-fun wanted ((_ BitVec 64)) (_ BitVec 64) secret)
      (constraint (= (f #x91c3007e55aa0f10) (wanted #x91c3007e55aa0f10)))
      (constraint (= (f #x0badcafe12345677) (wanted #x0badcafe12345677))) (check-synth)`,
    claim: "(and (= (f #x91c3007e55aa0f10) #x91c3007e55aa0f11) (= (f #x0badcafe12345677) #x0badcafe12345677))",
  },
  {
    title: "an oracle's assumption that makes a problem feasible",
    oracles: "export const floor = (candidate) => 5n;",
    problem: `(set-logic LIA) (set-feature :oracles true) (synth-fun inv ((v Int)) Bool) (declare-var v Int) (declare-var w Int)
      (constraint (=> (= (mod v 2) 0) (inv v))) (constraint (=> (and (inv v) (= w (+ v 2))) (inv w))) (constraint (=> (inv v) (> v 0)))
      (oracle-assume ((candidate (-> Int Bool))) ((least Int)) floor (>= v least)) (check-synth)`,
    claim: "(forall ((v Int)) (=> (>= v 5) (and (=> (= (mod v 2) 0) (inv v)) (=> (inv v) (inv (+ v 2))))))",
  },
  {
    title: "a correctness oracle with a witness oracle",
    oracles: `const points = [-2n, 0n, 2n, 3n, 4n, 9n];
      let next = 0;
      export const judge = (f) => points.every((v) => f(v) === v > 2n);
      export function witness() { const v = points[next++ % points.length]; return [v, v > 2n]; }`,
    problem: `(set-logic LIA) (set-feature :oracles true) (synth-fun f ((v Int)) Bool)
      (declare-oracle-fun fine ((-> Int Bool)) Bool judge) (constraint (fine f))
      (oracle-constraint () ((v Int) (b Bool)) witness (= (f v) b)) (check-synth)`,
    claim: "(and (not (or (f (- 2)) (f 0) (f 2))) (f 3) (f 4) (f 9))",
  },
  {
    title: "a full grammar of linear integer arithmetic",
    problem: `(synth-fun f ((v Int)) Int ((E Int) (K Int) (C Bool))
        ((E Int (K (Variable Int) (- E) (+ E E) (- E E) (* K E) (div E K) (mod E K) (abs E) (ite C E E)))
         (K Int ((Constant Int))) (C Bool ((= E E) (< E E) (<= E E)))))
      (declare-var v Int) (constraint (= (f v) (+ v v v 41))) (check-synth)`,
    claim: "(forall ((v Int)) (= (f v) (+ v v v 41)))",
  },
  {
    title: "a full grammar of nonlinear real arithmetic",
    problem: `(synth-fun f ((v Real)) Real ((E Real) (C Bool))
        ((E Real ((Constant Real) (Variable Real) (- E) (+ E E) (* E E) (/ E E) (ite C E E))) (C Bool ((= E E) (< E E)))))
      (declare-var v Real) (constraint (= (f v) (+ (* v v) 0.5))) (check-synth)`,
    claim: "(forall ((v Real)) (= (f v) (+ (* v v) 0.5)))",
  },
  {
    title: "a full grammar of bit-vectors",
    problem: `(define-sort Word () (_ BitVec 32)) (synth-fun f ((w Word)) Word ((E Word) (C Bool))
        ((E Word ((Constant Word) (Variable Word) (bvnot E) (bvand E E) (bvadd E E) (bvudiv E E) (bvshl E E) (ite C E E)))
         (C Bool ((bvult E E)))))
      (declare-var w Word) (constraint (= (f w) (bvsub w #x00000123))) (check-synth)`,
    claim: "(forall ((w (_ BitVec 32))) (= (f w) (bvsub w #x00000123)))",
  },
  {
    title: "a full grammar of strings",
    problem: `(synth-fun f ((s String) (n Int)) String ((S String) (R RegLan) (N Int) (C Bool))
        ((S String ((Constant String) (Variable String) (str.++ S S) (str.at S N) (str.from_code N) (ite C S S)))
         (R RegLan ((Constant RegLan) (Variable RegLan) re.allchar (str.to_re S) (re.* R) (re.range S S)))
         (N Int ((Constant Int) (Variable Int) (str.len S)))
         (C Bool ((Constant Bool) (Variable Bool) (str.in_re S R) (str.< S S) (str.is_digit S)))))
      (constraint (= (f "abc" 1) "b?")) (constraint (= (f "xyz" 2) "z?")) (check-synth)`,
    claim: '(and (= (f "abc" 1) "b?") (= (f "xyz" 2) "z?"))',
  },
];

/** The solution's definitions, each after the problem's macros that come before its function. */
function definitionsOf(problem: string, response: string): string {
  const definitions = [...read({ name: "", text: response })].flatMap((form) =>
    form.kind === "list" ? form.items : [],
  );
  const solutions = definitions.filter((form) => headOf(form)?.startsWith("define-fun"));
  const commands = [...read({ name: "", text: problem })].flatMap((form) => {
    if (headOf(form) === "synth-fun") return solutions.splice(0, 1);
    return headOf(form)?.startsWith("define-") && !textOf(form).includes("(_ holes") ? [form] : [];
  });
  return commands.map(textOf).join("\n");
}

describe("the SyGuS standard's kinds of problem", () => {
  const { run } = sharedSession();

  it.each(examples)("$title", async ({ oracles, shared = "", problem, claim, response = /define-fun/ }) => {
    if (oracles) await run(`%%js\n${oracles}`);
    const text = responses(await run(shared + problem));
    expect(text).toMatch(response);
    if (!hasZ3) return;
    const proof = nativeZ3(`${shared} ${definitionsOf(problem, text)} (assert (not ${claim})) (check-sat)`);
    expect(proof.trim(), text).toBe("unsat");
  });
});
