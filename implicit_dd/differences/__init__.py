"""The unevaluated nodes, and the rules that open them."""
