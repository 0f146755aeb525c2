(define-fun h ((y Int)) Int (h y))
