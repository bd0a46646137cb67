"""Each numbered folder holds files as a release of that format wrote them. Never edit them: add a folder.

The values are what that release gave, so that a later one cannot read a file differently without notice.
"""

import json
from pathlib import Path

import pytest

from tests.samples import near

STORED = [
    (path.parent, line, values)
    for path in sorted(Path(__file__).parent.glob("*/results.json"))
    for line, values in json.loads(path.read_text("utf-8")).items()
]


@pytest.mark.parametrize(("version", "line", "values"), STORED, ids=[f"{v.name}: {line}" for v, line, _ in STORED])
def test_a_stored_file_opens_whole_and_gives_its_results(ask, monkeypatch, version, line, values):
    monkeypatch.chdir(version)
    found = ask(line)
    for key, value in values.items():
        assert found[key] == near(value, 1e-8 if key in ("a0_m2", "pressure_pa", "mean_diameter_m") else 2e-3), key
