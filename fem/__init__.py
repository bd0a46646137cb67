"""How the assembly behaves: elasticity, flow in the gap, their coupling, and Lamé's formulas."""

from fem.seats import Seat
from fem.solution import Point, Solution, SolveError
from fem.solver import solve

__all__ = ["Point", "Seat", "Solution", "SolveError", "solve"]
