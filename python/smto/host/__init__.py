"""Runs users' Python code on behalf of a session."""
