; expect: solution
; oracles: oracles.py
; twin: (define-fun scramble ((x (_ BitVec 16)) (y (_ BitVec 16))) (_ BitVec 16) (bvsub (bvmul (bvxor (bvadd x #x3b9d) y) #x0085) #x61c8))
; Three constants, of which the source shows one.
(declare-oracle-fun scramble ((_ BitVec 16) (_ BitVec 16)) (_ BitVec 16))
(synth-fun f ((x (_ BitVec 16)) (y (_ BitVec 16))) (_ BitVec 16)
  ((E (_ BitVec 16)))
  ((E (_ BitVec 16) (x y (Constant (_ BitVec 16)) (bvnot E) (bvneg E) (bvand E E) (bvor E E) (bvxor E E) (bvadd E E) (bvsub E E) (bvmul E E)))))
(declare-var x (_ BitVec 16)) (declare-var y (_ BitVec 16))
(constraint (= (f x y) (scramble x y)))
(check-synth)
