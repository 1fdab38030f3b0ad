"""Plain text and LaTeX in."""
