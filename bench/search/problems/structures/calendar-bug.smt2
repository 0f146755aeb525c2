; expect: sat
; oracles: structure_oracles.py
; Bookings within office hours, as pairs of minutes, for which a calendar offers a slot that is taken.
(declare-oracle-fun are_bookings ((Seq Int)) Bool)
(declare-oracle-fun free_gaps_are_right ((Seq Int)) Bool)
(declare-const day (Seq Int))
(assert (<= (seq.len day) 12))
(assert (are_bookings day))
(assert (not (free_gaps_are_right day)))
(check-sat)
