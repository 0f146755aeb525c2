(declare-const y BitVec)
