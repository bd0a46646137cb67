"""The studies of measurements as functions."""

import json
import pickle
from dataclasses import FrozenInstanceError
from pathlib import Path

import numpy as np
import pytest

import pistonfem as pf
from studies.starting import write_starter
from tests.samples import near, refusal


@pytest.mark.parametrize("starter", ["masses", "pressure", "fit", "equivalence", "fallrate", "link"])
def test_a_result_is_the_commands_and_is_frozen_also_after_pickling(ask, starter):
    files, command = write_starter(starter, None)
    files = files[: 2 if command == "equivalence" else 1]
    result = pickle.loads(pickle.dumps(getattr(pf, command)(*files)))
    assert json.loads(json.dumps(pf.to_dict(result))) == ask(" ".join([command, *map(str, files)]))
    assert result._repr_html_().count("rows read") == len(result.tables)
    with pytest.raises(FrozenInstanceError):
        result.name = "another"
    with pytest.raises(TypeError):
        result.warnings.append("another")
    for value in vars(result).values():
        assert not (isinstance(value, np.ndarray) and value.flags.writeable)


def test_numbers_in_a_dict_are_in_si_and_numbers_in_a_text_need_their_unit(folder):
    write_starter("crossfloat", Path("run.toml"))
    as_text = pf.crossfloat("run.toml", set=["test.height=0.2 m"])
    assert pf.crossfloat("run.toml", set={"test.height": np.float64(0.2)}).a0.x == near(as_text.a0.x, 1e-15)
    assert "has no unit" in refusal(lambda: pf.crossfloat("run.toml", set=["test.height=0.2"]))
    assert "has no unit" in refusal(lambda: pf.crossfloat("run.toml", against="oil", set=["cylinder.length=0.04"]))
    assert "is in SI" in refusal(lambda: pf.crossfloat("run.toml", set={"test.temperature": 23}))


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda: pf.fit(np.ones((3, 2))), "table must be the path of a table"),
        (lambda: pf.fit("areas.csv", weighted="no"), "weighted must be True or False"),
        (lambda: pf.fit("areas.csv", shared=5), 'Write it like "5 ppm"'),
        (lambda: pf.fit("areas.csv", shared="five"), "5 ppm"),
        (lambda: pf.fit("areas.csv", infer="cylinder.clearance"), "Name one with --against"),
        (lambda: pf.fit("gauge.toml"), "this is a description"),
        (lambda: pf.crossfloat("areas.csv"), "this is a table"),
        (lambda: pf.crossfloat("gauge.toml"), "Give it to `pistonfem pressure`"),
        (lambda: pf.crossfloat(pf.load_design("oil")), "file must be the path of a TOML description"),
    ],
)
def test_a_wrong_argument_is_named(folder, call, said):
    write_starter("fit", Path("areas.csv"))
    write_starter("pressure", Path("gauge.toml"))
    assert said in refusal(call)


def test_a_fit_is_answered_in_the_units_of_its_table(run):
    rows = "".join(f"{1000 * n},{0.1 * (1 + 6e-6 * n + 1e-6 * (n % 2))},20,2\n" for n in range(1, 7))
    Path("areas.csv").write_text(f"pressure (psi),area (in²),U (ppm),k\n{rows}", "utf-8")
    shown = run("fit areas.csv").stdout
    assert "in²" in shown and "/psi" in shown and "MPa" not in shown
    assert '6 rows read (2 to 7); "U (ppm)" divided by k' in shown
    assert "mm²" in run("fit areas.csv --si").stdout
