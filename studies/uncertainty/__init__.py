"""The uncertainty of a computed result: the audit of assumptions, the GUM budget, and its Monte Carlo check."""
