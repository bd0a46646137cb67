"""The names of fem.assumptions, fem.failure_messages and fem.flow_warnings, where their users still look for them."""

from fem.assumptions import assumptions
from fem.failure_messages import describe
from fem.flow_warnings import NOTICEABLE_AREA as NOTICEABLE
from fem.flow_warnings import flow_warnings

__all__ = ["NOTICEABLE", "STRAIGHT_LINE", "assumptions", "describe", "flow_warnings"]

STRAIGHT_LINE = "straight-line"
"""The kind of the warnings that A₀(1 + bP) misses the areas."""
