"""The uncertainty of a computed result: the GUM budget, and its Monte Carlo check."""
