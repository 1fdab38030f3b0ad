"""Exact polynomials, series and Arb balls. No other layer imports python-flint."""
