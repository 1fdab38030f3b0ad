"""From text to mathematics: lexemes, syntax, the roles of letters, expressions, and their values as terms."""
