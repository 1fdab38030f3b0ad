"""Text, LaTeX, pictures and code out."""
