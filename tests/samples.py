"""Designs and files that several tests share. All are synthetic."""

import json
import sys
from pathlib import Path

import pytest

from geometries import InputError, load_design

ROOT = Path(__file__).parent.parent
REFERENCE = ROOT / "tests" / "reference"
PISTONFEM = [sys.executable, "-m", "pistonfem"]
E, NU = 630e9, 0.218
"""The carbide of the reference designs."""


def reference(name, changes=None):
    return load_design(REFERENCE / f"{name}.toml", changes)


def expected(name):
    return json.loads((REFERENCE / f"{name}.json").read_text("utf-8"))


def near(value, rel):
    """pytest's own absolute tolerance of 1e-12 would let any λ pass."""
    return pytest.approx(value, rel=rel, abs=0)


def within(value, absolute):
    return pytest.approx(value, rel=0, abs=absolute)


def refusal(action, *arguments):
    with pytest.raises(InputError) as caught:
        action(*arguments)
    return str(caught.value)


def points(*pairs):
    """An outline from (r, z) in mm."""
    return [[f"{r} mm", f"{z} mm"] for r, z in pairs]


def write_table(path, header, rows):
    lines = [header, *(",".join(repr(float(cell)) for cell in row) for row in rows)]
    Path(path).write_text("\n".join(lines) + "\n", "utf-8")
    return Path(path).resolve().as_posix()
