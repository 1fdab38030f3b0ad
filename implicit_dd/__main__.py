"""python -m implicit_dd is the command implicit-dd."""

from .cli import main

if __name__ == "__main__":
    main()
