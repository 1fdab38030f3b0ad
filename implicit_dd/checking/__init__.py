"""Verdicts on identities and on the documents that hold them."""
