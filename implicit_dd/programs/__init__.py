"""Steps as functions that compute in doubles: for NumPy, and printed in Python, C, Fortran or Julia."""
