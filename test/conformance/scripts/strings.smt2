;; a word equation
(declare-const a String) (declare-const b String) (assert (= (str.++ a "-" b) "to-do")) (check-sat) (assert (= (str.len a) 3)) (check-sat)
;= sat unsat

;; escapes
(assert (and (= "\u{41}\u0042" "AB") (= (str.len "a""b") 3) (= (str.len "\u{5c}u{41}") 6))) (check-sat)
;= sat

;; a model with a quote and a backslash
(declare-const s String) (assert (= s (str.++ """" "\u{5c}" "\u{0}"))) (check-sat) (get-value (s))
;= sat

;; out of range
(assert (not (and (= (str.at "ab" 2) "") (= (str.substr "abc" 1 9) "bc") (= (str.indexof "abc" "" 4) (- 1))))) (check-sat)
;= unsat

;; indexof from the start
(assert (= (str.indexof "banana" "na") 2)) (check-sat)
;= sat

;; replace
(assert (not (and (= (str.replace "aXbX" "X" "") "abX") (= (str.replace "ab" "" "c") "cab")))) (check-sat)
;= unsat

;; prefixes and suffixes
(declare-const s String) (assert (str.prefixof "ab" s)) (assert (str.suffixof "bc" s)) (assert (< (str.len s) 4)) (check-sat)
(assert (not (str.contains s "abc"))) (check-sat)
;= sat unsat

;; numbers
(declare-const s String) (assert (= (str.to_int s) 7)) (assert (= (str.len s) 2)) (check-sat) (assert (= s (str.from_int 7))) (check-sat)
;= sat unsat

;; older names
(assert (str.in.re (int.to.str (str.to.int "012")) (str.to.re "12"))) (check-sat)
;= sat

;; dictionary order
(assert (or (str.< "b" "ab") (not (str.<= "" "a")))) (check-sat)
;= unsat

;; an identifier
(declare-const s String) (define-const letter RegLan (re.range "a" "z"))
(assert (str.in_re s (re.++ letter (re.+ (re.union (re.range "0" "9") (str.to_re "_")))))) (assert (= (str.len s) 3)) (check-sat)
;= sat

;; even lengths
(declare-const s String) (assert (str.in_re s (re.* (str.to_re "ab")))) (assert (= (str.len s) 5)) (check-sat)
;= unsat

;; intersection and complement
(declare-const s String) (assert (str.in_re s (re.inter (re.+ (str.to_re "a")) (re.comp (re.* (re.range "a" "c")))))) (check-sat)
;= unsat

;; counted repetition
(declare-const s String) (assert (str.in_re s ((_ re.loop 2 3) (re.opt re.allchar)))) (check-sat) (assert (> (str.len s) 3)) (check-sat)
;= sat unsat

;; repetition with no upper bound
(assert (str.in_re "aaaa" ((_ re.loop 2) (str.to_re "a")))) (check-sat) (assert (str.in_re "a" ((_ re.loop 2) (str.to_re "a")))) (check-sat)
;= sat unsat

;; a sequence of integers
(declare-const s (Seq Int)) (assert (= (seq.len s) 2)) (assert (> (seq.nth s 0) (seq.nth s 1) 5)) (check-sat) (get-model)
;= sat

;; sequences commute only if they repeat
(declare-const s (Seq Int)) (assert (= (seq.++ s (seq.unit 1)) (seq.++ (seq.unit 2) s))) (assert (< (seq.len s) 3)) (check-sat)
;= unsat

;; the empty sequence
(declare-const s (Seq Bool)) (assert (distinct s (as seq.empty (Seq Bool)))) (assert (= (seq.len s) 0)) (check-sat)
;= unsat

;; searching a sequence
(define-const s (Seq Int) (seq.++ (seq.unit 4) (seq.unit 5) (seq.unit 6)))
(assert (seq.contains s (seq.extract s 1 2))) (assert (= (seq.indexof s (seq.unit 6)) 2)) (check-sat)
;= sat
