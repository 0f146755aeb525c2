(declare-cosnt y Int)
