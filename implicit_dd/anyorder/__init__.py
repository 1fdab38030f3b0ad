"""Formulas for any order n: how they are derived, and how they are read back."""
