(get-value (+ count 1))
