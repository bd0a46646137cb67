"""The grid of a sweep, and what tells one sweep from another."""

import hashlib
import math
import os
import re
from dataclasses import dataclass
from functools import cached_property
from importlib.metadata import version
from pathlib import Path

import numpy as np

from fem.levels import read_accuracy
from geometries import Design, InputError
from geometries.reading.documents import split_list
from studies.exploring.measures import find_measure
from studies.exploring.variations import MOST_POINTS, Variation, Vary, read_variations
from studies.uncertainty.keys import Value, is_range


def _content_hash(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return "unreadable"


@dataclass(frozen=True)
class Plan:
    design: Design
    variations: tuple[Variation, ...]
    result: str
    accuracy: float

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(variation.values) for variation in self.variations)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def changes(self, index: int) -> dict[str, Value]:
        """The values at one point. The last key changes fastest."""
        places = np.unravel_index(index, self.shape)
        return {variation.key: variation.values[at] for variation, at in zip(self.variations, places, strict=True)}

    @property
    def files(self) -> list[Path]:
        """Those that the swept values name, and those that the cases under [unknown] do."""
        words = [(each.key, value) for each in self.variations for value in each.values if isinstance(value, str)]
        for key, written in self.design.file.unknown.items():
            words += [] if is_range(written) else [(key, word) for word in split_list(written)]
        paths = (self.design.document.changed({key: word}).path(word) for key, word in words)
        return [path for path in paths if os.path.isfile(path)]  # noqa: PTH113 (Path.is_file raises on a long name)

    @cached_property
    def fingerprint(self) -> str:
        """Differs for any sweep whose rows could differ, so that none is resumed from another's."""
        document = self.design.document
        identity = (
            version("pistonfem"),
            document.data,
            [(key, value.full_text) for key, value in self.design.inputs.items()],
            document.attachment_hashes,
            [variation.identity for variation in self.variations],
            [(str(path), _content_hash(path)) for path in self.files],
            self.result,
            self.accuracy,
        )
        return hashlib.sha256(repr(identity).encode()).hexdigest()[:8]

    def default_output(self) -> Path:
        name = re.sub(r"[^A-Za-z0-9_-]", "_", Path(self.design.document.label).stem)
        return Path(f"{name}-sweep-{self.fingerprint}.csv")

    def journal(self, output: Path) -> Path:
        return output.with_name(f"{output.name}.{self.fingerprint}.partial")


def plan_sweep(design: Design, vary: Vary, points: int, result: str, accuracy: str | float) -> Plan:
    plan = Plan(design, read_variations(design, vary, points), find_measure(result), read_accuracy(accuracy))
    if plan.size > MOST_POINTS:
        raise InputError(
            f"the sweep has {plan.size} points; it can have 1 to {MOST_POINTS}. Change --points or --vary."
        )
    return plan
