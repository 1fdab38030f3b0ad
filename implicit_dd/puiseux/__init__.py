"""Every branch of a curve at a point, as Puiseux series."""
