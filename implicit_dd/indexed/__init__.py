"""Expressions whose size depends on an index: x_k, x_0,…,x_n, and sums over ranges, chains and partitions."""
