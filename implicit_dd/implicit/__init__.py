"""Functions defined by equations: the Main Theorem, steps, derivatives, series and branches."""
