(assert True)
