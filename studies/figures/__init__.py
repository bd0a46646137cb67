"""Figures of a design and of its solution. Each takes an optional `ax`, and returns the axes that it drew on."""
