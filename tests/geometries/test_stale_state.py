"""A solve sees the files as they are now, and leaves the caller's process as it was. All designs are synthetic."""

import os
import subprocess
import sys

import pytest

from fem import solve
from geometries import load_design
from tests.samples import ROOT, near, write_table


def write_taper(path, nanometres):
    return write_table(path, "height (mm),deviation (nm)", [(0, 0), (36, nanometres)])


def write_oil(path, viscosity):
    header = "pressure (MPa),density (kg/m³),viscosity (mPa·s)"
    return write_table(path, header, [(0, 912, 20), (30, 930, viscosity)])


@pytest.mark.parametrize(
    ("key", "write", "values"),
    [("cylinder.profile", write_taper, (100, 300)), ("operation.fluid", write_oil, (30, 60))],
)
def test_a_table_rewritten_in_a_loop_solves_as_one_in_a_file_of_its_own(tmp_path, key, write, values):
    def changes(path):
        return {key: {"table": path} if key == "operation.fluid" else path}

    design, coefficients = load_design("oil", {"operation.pressures": ["28 MPa"]}), []
    for value in values:
        path = write(tmp_path / "table.csv", value)
        os.utime(path, (0, 0))  # neither the size nor the time tells the two files apart
        design = design.replace(changes(path))
        coefficients.append(solve(design, "draft").b)
        own_file = write(tmp_path / f"{value}.csv", value)
        assert coefficients[-1] == near(solve(design.replace(changes(own_file)), "draft").b, 1e-6)
    assert coefficients[0] != near(coefficients[1], 1e-3)


SOLVE_BETWEEN_TWO_LOOKS = """
import locale, subprocess, sys
import pistonfem

def look():
    child = [sys.executable, "-S", "-c", "import os; print(sorted(os.environ.items()))"]
    return locale.setlocale(locale.LC_ALL), subprocess.run(child, capture_output=True, check=True).stdout

locale.setlocale(locale.LC_ALL, "")
locale.setlocale(locale.LC_TIME, "C")
before = look()
pistonfem.solve("stepped", "draft")
assert "gmsh" in sys.modules
assert look() == before, (before, look())
"""


def test_a_solve_leaves_the_locale_and_the_environment_of_child_processes_as_they_were():
    environment = os.environ | {"LC_ALL": "C.UTF-8"} if sys.platform == "linux" else None
    command = [sys.executable, "-c", SOLVE_BETWEEN_TWO_LOOKS]
    finished = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True, check=False)
    assert finished.returncode == 0, finished.stderr
