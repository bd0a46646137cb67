"""However a table of areas was saved, `fit` gives the line through its readings. All tables are synthetic."""

from pathlib import Path

import numpy as np
import pytest

from tests.geometries.reading.test_workbooks import Page, PerCent, xlsx
from tests.samples import near

HEADER = ["pressure (MPa)", "area (mm²)", "u (ppm)"]
READINGS = [[5, 8.392531, 12], [10, 8.392560, 12], [15, 8.392604, 12], [20, 8.392633, 12], [25, 8.392680, 12]]


def csv(*rows):
    return "\n".join(",".join(map(str, row)) for row in rows).encode()


def labelled(prefix):
    return [["point", *HEADER], *([f"{prefix}{number}", *row] for number, row in enumerate(READINGS, 1))]


SAVED = {
    "with ditto marks": lambda: csv([*HEADER, "by"], [*READINGS[0], "AB"], *([*row, '"'] for row in READINGS[1:])),
    "with # labels": lambda: csv(*labelled("#")),
    "with U and k": lambda: csv([*HEADER[:2], "U (ppm)", "k"], *([*row[:2], 24, 2] for row in READINGS)),
    "by numpy": lambda: csv(["# p/MPa A/mm2 u/ppm"], *([" ".join(map(str, row))] for row in READINGS)),
    "in per cent": lambda: xlsx(Page([[*HEADER[:2], "u (%)"], *([*row[:2], PerCent(12e-6)] for row in READINGS)])),
    "with a mean": lambda: xlsx(Page([*labelled(""), ["Mean", 15, 8.392602, 12]])),
    "with a mean beside it": lambda: xlsx(Page([HEADER, [*READINGS[0], None, "Mean", 8.392602], *READINGS[1:]])),
    "after a hidden sheet": lambda: xlsx(Page([HEADER, [1, 2, 3]], "Old", hidden=True), Page([HEADER, *READINGS])),
    "under a merged header": lambda: xlsx(
        Page([[HEADER[0], "Test gauge"], [None, *HEADER[1:]], *READINGS], merged=[(1, 2, 0, 0), (1, 1, 1, 2)])
    ),
}


@pytest.mark.parametrize("way", SAVED)
def test_the_fit_is_that_of_the_clean_table(ask, way):
    Path("clean.csv").write_bytes(csv(HEADER, *READINGS))
    Path("saved").write_bytes(SAVED[way]())
    clean, fitted = ask("fit clean.csv"), ask("fit saved")
    pressures, areas, _ = np.array(READINGS).T
    slope, intercept = np.polyfit(pressures * 1e6, areas * 1e-6, 1)
    assert fitted["a0_m2"] == near(intercept, 1e-10) and fitted["lambda_per_pa"] == near(slope / intercept, 1e-6)
    assert fitted["u_a0_m2"] == near(clean["u_a0_m2"], 1e-9)
    assert fitted["tables"][0]["rows_read"] == len(READINGS)
