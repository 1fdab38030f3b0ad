"""The routines that exported code carries along, one file for each language."""
