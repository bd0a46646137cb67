"""λ against every reference design, at the default accuracy and at `fine`."""

import json

from benchmarks.cases import Findings
from benchmarks.measuring import REFERENCE, percent
from benchmarks.versions import Versions
from fem import solve

_TARGETS = {"standard": 2e-4, "fine": 5e-5}


def _errors(accuracy: str) -> dict[str, list[tuple[float, float]]]:
    """For each design and pressure: the relative difference from the reference, and its ratio to the stated error."""
    found = {}
    for path in sorted(REFERENCE.glob("*.json")):
        points = json.loads(path.read_text()).get("points", [{}])
        if "lambda_per_pa" not in points[0]:  # a reference for an area or a budget
            continue
        pairs = zip(solve(path.with_suffix(".toml"), accuracy).points, points, strict=True)
        differences = [(abs(ours.lambda_ - true["lambda_per_pa"]), ours, true) for ours, true in pairs]
        found[path.stem] = [
            (difference / abs(true["lambda_per_pa"]), difference / ours.lambda_error)
            for difference, ours, true in differences
        ]
    return found


def accuracy(_: Versions, findings: Findings) -> None:
    for name, target in _TARGETS.items():
        errors = _errors(name)
        worst, design = max((error, design) for design, points in errors.items() for error, _ in points)
        over_stated = max(ratio for points in errors.values() for _, ratio in points)
        findings.judge(
            f"λ at `{name}` accuracy, on {len(errors)} reference designs",
            f"within {target * 100:g} %, and within the stated error",
            f"{percent(worst, '')} % at worst (`{design}`); at most {over_stated:.2f} of the stated error",
            worst <= target and over_stated <= 1,
        )
