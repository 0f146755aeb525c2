(assert count > 3)
