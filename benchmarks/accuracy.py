"""λ against every reference design, at the default accuracy and at `fine`."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from benchmarks.cases import Findings
from benchmarks.measuring import REFERENCE, percent
from benchmarks.versions import Versions
from fem import solve

_TARGETS = {"standard": 2e-4, "fine": 5e-5}


@dataclass(frozen=True)
class _Difference:
    """From the reference, at one pressure."""

    design: str
    relative: float
    over_stated: float
    """Over the sum of the errors that we and the reference state."""


def _reference_points(path: Path) -> list[dict[str, float]]:
    """None for a reference of an area or a budget."""
    return [point for point in json.loads(path.read_text()).get("points", []) if "lambda_per_pa" in point]


def _differences(paths: list[Path], accuracy: str) -> Iterator[_Difference]:
    for path in paths:
        for ours, true in zip(solve(path.with_suffix(".toml"), accuracy).points, _reference_points(path), strict=True):
            difference = abs(ours.lambda_ - true["lambda_per_pa"])
            stated = ours.lambda_error + true["lambda_error_per_pa"]
            yield _Difference(path.stem, difference / abs(true["lambda_per_pa"]), difference / stated)


def accuracy(versions: Versions, findings: Findings) -> None:
    paths = [path for path in sorted(REFERENCE.glob("*.json")) if _reference_points(path)]
    released = [path for path in paths if (versions.release.source / "tests" / "reference" / path.name).exists()]
    others = [path for path in paths if path not in released]
    groups = {f"the release's {len(released)} references": released, f"{len(others)} with other mountings": others}
    for title, group in groups.items():
        for name, target in _TARGETS.items():
            differences = list(_differences(group, name))
            worst = max(differences, key=lambda difference: difference.relative)
            over_stated = max(difference.over_stated for difference in differences)
            findings.judge(
                f"λ at `{name}` accuracy, on {title}",
                f"within {target * 100:g} %, and within the stated errors",
                f"{percent(worst.relative, '')} % at worst (`{worst.design}`); {over_stated:.2f} of the stated errors",
                worst.relative <= target and over_stated <= 1,
            )
