; expect: solution
; oracles: oracles.py
; twin: (define-fun gather ((total Int) (a Int) (b Int)) Int (ite (= (mod b 2) 1) (+ total a) total))
; twin: (define-fun halve ((b Int)) Int (div b 2))
; for (t = 0, a = x, b = y; b > 0; a *= 2, b = halve(b)) t = gather(t, a, b);  assert(t == x * y);
(declare-oracle-fun gather (Int Int Int) Int)
(declare-oracle-fun halve (Int) Int)
(synth-inv inv ((t Int) (a Int) (b Int) (x Int) (y Int)))
(define-fun pre ((t Int) (a Int) (b Int) (x Int) (y Int)) Bool (and (= t 0) (= a x) (= b y) (>= y 0)))
(define-fun trans ((t Int) (a Int) (b Int) (x Int) (y Int) (t! Int) (a! Int) (b! Int) (x! Int) (y! Int)) Bool
  (and (> b 0) (= t! (gather t a b)) (= a! (* 2 a)) (= b! (halve b)) (= x! x) (= y! y)))
(define-fun post ((t Int) (a Int) (b Int) (x Int) (y Int)) Bool (=> (<= b 0) (= t (* x y))))
(inv-constraint inv pre trans post)
(check-synth)
