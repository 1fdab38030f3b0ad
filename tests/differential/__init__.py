"""The differential test: random questions to the package, with mpmath and the definition for the oracle."""
