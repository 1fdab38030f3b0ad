"""One notation to a file: its expression, how it is recognised, and its value. `resolver.py` lists them."""
