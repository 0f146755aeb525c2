"""Satisfiability and synthesis modulo oracles."""
