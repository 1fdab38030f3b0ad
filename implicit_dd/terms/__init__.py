"""A formula at fixed values of its indices, in a few kinds of term that are far cheaper to build than SymPy's.

The reader turns every notation into these, and the checker needs to know no others.
"""
