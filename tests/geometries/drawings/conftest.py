from pathlib import Path

import pytest

from geometries.drawings import solids, step
from geometries.meshes.gmsh_session import run_gmsh


@pytest.fixture
def here(monkeypatch, tmp_path):
    """STEP files are cut in this process, since starting another for each would be slow."""

    def cut(text):
        Path(tmp_path, "part.step").write_text(text)
        return run_gmsh(solids.cut_solids, str(tmp_path / "part.step"))

    monkeypatch.setattr(step, "_cut_in_another_process", cut)
