"""The jobs of the worker processes. Each takes a draft, calls public functions, and returns values that pickle."""
