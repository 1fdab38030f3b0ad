"""Checking a whole manuscript: what it says of its letters, and the verdict on each formula in that light."""
