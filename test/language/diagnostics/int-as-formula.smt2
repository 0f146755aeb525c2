(assert count)
