"""What each cache saves: its hits, times the mean processor time of a miss, in the job that it helps most."""

import pkgutil
import sys
import tempfile
import time
from collections.abc import Callable
from functools import lru_cache, partial
from importlib import import_module
from pathlib import Path
from typing import Any

import ezdxf
import numpy as np
import openpyxl

import pistonfem as pf
from benchmarks.cases import write_cage
from benchmarks.measuring import duration, print_table

PACKAGES = ("fem", "geometries", "studies")
MODULUS = "materials.nist-carbide.youngs_modulus"


class Watched:
    """A cache like another, which also adds up the time of its misses."""

    def __init__(self, cache: Any) -> None:
        def timed(*arguments: Any, **options: Any) -> Any:
            start = time.process_time()
            try:
                return cache.__wrapped__(*arguments, **options)
            finally:
                self.missing += time.process_time() - start

        self.name = f"{cache.__module__}.{cache.__name__}"
        self.cache = lru_cache(**cache.cache_parameters())(timed)
        self.missing = 0.0

    def empty(self) -> None:
        self.cache.cache_clear()
        self.missing = 0.0

    def saved(self) -> float:
        counts = self.cache.cache_info()
        return counts.hits * self.missing / max(counts.misses, 1)


def _watch_all() -> list[Watched]:
    """Put a watched cache in the place of each one, wherever it has been imported."""
    for package in PACKAGES:
        for found in pkgutil.walk_packages(import_module(package).__path__, f"{package}."):
            if not found.name.startswith(("studies.cli", "studies.designer")):
                import_module(found.name)
    watched: dict[Any, Watched] = {}
    for module in [module for name, module in sys.modules.items() if name.partition(".")[0] in PACKAGES]:
        for name, value in list(vars(module).items()):
            if hasattr(value, "cache_parameters") and value.__module__.partition(".")[0] in PACKAGES:
                setattr(module, name, watched.setdefault(value, Watched(value)).cache)
    return list(watched.values())


def _drawn_design(folder: Path) -> pf.Design:
    drawing = ezdxf.new(units=4)  # millimetres
    drawing.modelspace().add_lwpolyline([(8, 0), (24, 0), (24, 30), (16, 30), (16, 40), (8, 40)], close=True)
    drawing.modelspace().add_line((0, -5), (0, 45), dxfattribs={"layer": "CENTER"})
    drawing.saveas(folder / "cylinder.dxf")
    drawn = {"cylinder.drawing": str(folder / "cylinder.dxf"), "cylinder.drawing_up": "y"}
    return pf.load_design("starter", drawn | {"cylinder.outer_diameter": None, "cylinder.length": None})


def _workbook(folder: Path) -> Path:
    """Synthetic areas, 2000 rows of them."""
    book, random = openpyxl.Workbook(), np.random.default_rng(1)
    book.active.append(["pressure (MPa)", "area (mm²)", "operator"])
    for pressure in np.tile(np.linspace(4, 28, 20), 100):
        book.active.append([pressure, 49 * (1 + 1e-6 * (pressure + random.normal())), "first"])
    for (cell,) in book.active.iter_rows(min_row=2, min_col=2, max_col=2):
        cell.number_format = "0.00000"
    book.save(folder / "areas.xlsx")
    return folder / "areas.xlsx"


def _jobs(folder: Path) -> dict[str, Callable[[], object]]:
    drawn, workbook = _drawn_design(folder), _workbook(folder)
    caged = pf.load_design("birdcage", {"cylinder.profile": str(write_cage(folder, 720, 200))})
    moduli = np.linspace(550e9, 650e9, 10)
    jobs = {"`solve pg39`": partial(pf.solve, "pg39")}
    jobs |= {f"`uncertainty {name}`": partial(pf.budget, name) for name in ("starter", "sabuga", "outline", "mesh")}
    return jobs | {
        "`audit` of a cage of 720 angles by 200 heights": partial(pf.audit, caged),
        "`solve` with ten moduli, in SI": lambda: [pf.solve("pg39", set={MODULUS: value}) for value in moduli],
        "`uncertainty` of a drawn cylinder": lambda: pf.budget(drawn.replace({})),
        "200 Monte Carlo trials of `sabuga`": partial(pf.monte_carlo, "sabuga", trials=200, workers=1),
        "`fit` of a workbook of 2000 rows": partial(pf.fit, workbook),
        "`validate`": pf.validate,
    }


def main() -> None:
    caches = _watch_all()
    best = {cache.name: (0.0, "none of these", 0.0) for cache in caches}
    with tempfile.TemporaryDirectory() as folder:
        for title, job in _jobs(Path(folder)).items():
            for _ in range(2):  # the first run also imports what the job needs
                for cache in caches:
                    cache.empty()
                start = time.process_time()
                job()
                seconds = time.process_time() - start
            for cache in caches:
                if saved := cache.saved():
                    best[cache.name] = max(best[cache.name], (saved / seconds, title, saved))
    ranked = sorted(best.items(), key=lambda item: item[1], reverse=True)
    print_table(
        ["Cache", "The job that it helps most", "It saves", "Over the job's time / %"],
        [[f"`{name}`", title, duration(saved), f"{share * 100:.1f}"] for name, (share, title, saved) in ranked],
    )
