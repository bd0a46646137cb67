"""How finely each edge of a body is divided: finest at its corners, and coarser with the distance from them."""

import math
from dataclasses import dataclass

import numpy as np

from geometries import limits
from geometries.arrays import Array, Indices
from geometries.errors import InputError
from geometries.meshes.corners import corners
from geometries.shapes.outline import Body, Loop, Tag

_ARC_STEP = math.radians(16)
_PAIRS_AT_ONCE = 1_000_000
"""Of a side and a corner: this bounds the memory for a finely detailed outline."""


@dataclass(frozen=True)
class _Sizes:
    """The wanted element size: small at each corner, and growing with the distance from it up to a cap."""

    corners: Array
    at_corners: Array
    growth: float
    cap: float
    caps_by_tag: dict[Tag, float]
    arc_step: float

    def near(self, middles: Array, lengths: Array) -> Array:
        """The least size that any corner wants along each side."""
        wanted, rows = [], max(_PAIRS_AT_ONCE // len(self.corners), 1)
        for first in range(0, len(middles), rows):
            block = slice(first, first + rows)
            distance = np.abs(middles[block, None] - self.corners) - lengths[block, None] / 2
            wanted.append(np.maximum(self.at_corners, self.growth * distance).min(axis=1))
        return np.concatenate(wanted)


def _sizes(body: Body, refinement: float) -> _Sizes:
    found, gap = corners(body), body.tagged(Tag.GAP)
    engagement = sum(edge.length for edge in gap)
    scale = 2.0 ** (1 - refinement)
    at_corners = []
    for corner in found:
        # The error of a singularity falls only in proportion to the size there, so that size must fall faster.
        power = 1 if corner.fineness > 0.4 else 3
        at_corners.append(min(corner.room, 2 * body.thickness) * corner.fineness * scale**power)
    along_gap = min(engagement / 8, max(gap[0].start.real, engagement / 32))
    # Where a seat lifts or sticks is not known beforehand, so its whole face must be refined at every step.
    along_support = sum(edge.length for edge in body.tagged(Tag.SUPPORT)) / 8
    return _Sizes(
        corners=np.array([corner.point for corner in found]),
        at_corners=np.maximum(at_corners, 1e-6 * body.thickness),
        growth=math.sqrt(scale),
        cap=1.5 * body.thickness * scale,
        caps_by_tag={Tag.GAP: along_gap * scale, Tag.SUPPORT: along_support * scale},
        arc_step=_ARC_STEP * scale / 2,
    )


def points_along(edges: Loop, which: Indices, shares: Array) -> Array:
    """For each edge that `which` picks, the point at its share of the way along."""
    starts, ends, turns = np.array([(edge.start, edge.end, edge.turn) for edge in edges]).T[:, which]
    along = shares.astype(complex)
    if (curved := turns != 0).any():
        along[curved] = np.expm1(1j * turns[curved] * shares[curved]) / np.expm1(1j * turns[curved])
    return starts + (ends - starts) * along


def divide(body: Body, refinement: float) -> list[Array]:
    """For each edge, the shares of the way along it at which it has nodes, from 0 to 1.

    Sides are halved until they are fine enough. Unlike even spacing, that gives piston and bore the same nodes
    wherever their sizes agree.
    """
    edges, sizes = body.edges, _sizes(body, refinement)
    lengths = np.array([edge.length for edge in edges])
    turns = np.array([abs(edge.turn) for edge in edges])
    caps = np.array([min(sizes.cap, sizes.caps_by_tag.get(edge.tag, np.inf)) for edge in edges])
    shares = [[0.0, 1.0] for _ in edges]
    owners, middles, step = np.arange(len(edges)), np.full(len(edges), 0.5), 1.0
    while owners.size:
        check_size(body, len(owners))
        side_lengths = step * lengths[owners]
        wanted = np.minimum(sizes.near(points_along(edges, owners, middles), side_lengths), caps[owners])
        too_coarse = (side_lengths > 1.01 * wanted) | (step * turns[owners] > sizes.arc_step)
        owners, middles, step = owners[too_coarse], middles[too_coarse], step / 2
        for owner, middle in zip(owners.tolist(), middles.tolist(), strict=True):
            shares[owner].append(middle)
        owners, middles = np.concatenate([owners, owners]), np.concatenate([middles - step / 2, middles + step / 2])
    return [np.array(sorted(along)) for along in shares]


def check_size(body: Body, triangles: float) -> None:
    if triangles > limits.TRIANGLES:
        raise InputError(
            f"the {body.name} would need over {limits.TRIANGLES} triangles. Leave out its finest details, "
            "or ask for less accuracy."
        )
