; expect: solution
; oracles: oracles.py
; twin: (define-fun lowest_difference ((x (_ BitVec 32)) (y (_ BitVec 32))) (_ BitVec 32) (bvand x (bvor (bvxor x y) (bvneg (bvxor x y)))))
; A loop over the bits, to be written without one.
(declare-oracle-fun lowest_difference ((_ BitVec 32) (_ BitVec 32)) (_ BitVec 32))
(synth-fun f ((x (_ BitVec 32)) (y (_ BitVec 32))) (_ BitVec 32))
(declare-var x (_ BitVec 32)) (declare-var y (_ BitVec 32))
(constraint (= (f x y) (lowest_difference x y)))
(check-synth)
