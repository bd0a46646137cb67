"""The package pistonfem: the whole product for Python users."""

import ast
import inspect
import json
import pickle
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import typer

import fem
import geometries
import pistonfem as pf
import studies
from studies.cli.options import app
from tests.samples import ROOT

COMMANDS = typer.main.get_command(app).commands
COMPUTING = sorted(set(COMMANDS) - {"new", "designs", "show", "schema", "serve"})
OF_THE_COMMAND_LINE_ALONE = {"json", "plot", "csv", "report", "unit", "si", "size", "title", "details", "output"}
DONE_BY_ANOTHER_FUNCTION = {"solve": {"audit", "profiles", "vtu"}, "compare": {"audit"}}
VARY = "cylinder.outer_diameter=28..32 mm"

# The command line, the starter that it needs, and the same job in Python.
JOBS = {
    "solve oil --no-audit": (None, lambda: pf.solve("oil")),
    "compare oil reentrant --no-audit": (None, lambda: pf.compare("oil", "reentrant")),
    "audit oil": (None, lambda: pf.audit("oil")),
    "uncertainty oil": (None, lambda: pf.uncertainty("oil")),
    "jacket oil --between '0..10 MPa'": (None, lambda: pf.jacket("oil", between=(0, 10e6))),
    "area profiled --levels 3": (None, lambda: pf.area("profiled", levels=3)),
    f"tune oil --vary '{VARY}' --target b=0.87e-6/MPa --points 2": (
        None,
        lambda: pf.tune("oil", vary=VARY, target="b=0.87e-6/MPa", points=2),
    ),
    "crossfloat my.toml --form constant": ("crossfloat", lambda: pf.crossfloat("my.toml", form="constant")),
    "fit my.csv": ("fit", lambda: pf.fit(Path("my.csv"))),
    "equivalence my-nist.csv my-npli.csv --transfer 4ppm": (
        "equivalence",
        lambda: pf.equivalence("my-nist.csv", "my-npli.csv", transfer=4e-6),
    ),
    "pressure my.toml": ("pressure", lambda: pf.pressure("my.toml")),
    "fallrate my.toml": ("fallrate", lambda: pf.fallrate("my.toml")),
    "link my.toml": ("link", lambda: pf.link("my.toml")),
    "show oil": (None, lambda: pf.load_design("oil")),
}


def rounded(data):
    """JSON with its numbers to nine digits, since a warm start may change the last ones."""
    return json.loads(json.dumps(data), parse_float=lambda text: float(f"{float(text):.9g}"))


@pytest.mark.parametrize("name", COMPUTING)
def test_every_computing_command_is_a_function_with_its_options_as_keywords(name):
    flags = [max(option.opts, key=len) for option in COMMANDS[name].params if option.param_type_name == "option"]
    options = {flag.removeprefix("--").replace("-", "_") for flag in flags}
    wanted = options - OF_THE_COMMAND_LINE_ALONE - DONE_BY_ANOTHER_FUNCTION.get(name, set())
    assert wanted <= set(inspect.signature(getattr(pf, name)).parameters)


@pytest.mark.parametrize("line", JOBS, ids=lambda line: shlex.split(line)[0])
def test_a_result_gives_the_commands_json_survives_pickling_and_shows_as_a_table(run, ask, line):
    starter, job = JOBS[line]
    if starter:
        run(f"new my --from {starter}")
    result = job()
    data = pf.to_dict(result)
    assert rounded(data) == rounded(ask(line))
    copy = pickle.loads(pickle.dumps(result))
    assert rounded(pf.to_dict(copy)) == rounded(data)
    assert "<table>" in copy._repr_html_() or "display: grid" in copy._repr_html_()
    with pytest.raises((AttributeError, TypeError)):
        result.warnings = []
    with pytest.raises((AttributeError, TypeError)):
        result.warnings.append("mine")


def test_the_released_names_are_gathered_unchanged():
    for package in (geometries, fem, studies):
        assert all(getattr(pf, name) is getattr(package, name) for name in package.__all__)


def test_type_checkers_see_every_public_name():
    tree = ast.parse((ROOT / "pistonfem" / "__init__.py").read_text("utf-8"))
    block = next(node for node in tree.body if isinstance(node, ast.If))
    assert {alias.name for line in block.body for alias in line.names} == set(pf.__all__) == set(dir(pf))
    assert (ROOT / "pistonfem" / "py.typed").is_file()


def test_a_solve_loads_no_library_for_drawing_or_printing():
    script = "import sys, pistonfem; pistonfem.solve('oil'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True).stdout
    assert {"fem", "gmsh"} <= set(loaded.split())
    assert not {"matplotlib", "rich", "typer", "GTC", "studies"} & set(loaded.split())


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda: pf.solve(3), "design must be"),
        (lambda: pf.compare(pf.solve("oil")), "design must be"),
        (lambda: pf.solve("oil", set=5), "set must be"),
        (lambda: pf.jacket("oil", between=5e6), "between must be"),
        (lambda: pf.to_dict("pg39"), "result must be"),
        (lambda: pf.crossfloat(None), "must be"),
    ],
)
def test_the_wrong_kind_of_argument_is_named(call, said):
    with pytest.raises(pf.InputError, match=said) as caught:
        call()
    assert isinstance(caught.value, TypeError)


def test_stresses_are_those_that_solve_prints_and_take_a_pressure():
    solution = pf.solve("oil")
    assert pf.to_dict(pf.stresses(solution))["stresses"] == pf.to_dict(solution)["stresses"]
    assert pf.stresses("pg39").warnings == pf.solve("pg39").warnings != ()
    at_top, at_half = pf.stresses("oil"), pf.stresses(solution, "14 MPa")
    ratios = [half.value / top.value for half, top in zip(at_half.peaks, at_top.peaks, strict=True) if top.value > 1e6]
    assert np.allclose(ratios, 0.5, atol=0.03)
