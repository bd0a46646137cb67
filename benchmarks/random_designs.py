"""Seeded, synthetic, plausible designs: does each converge or close, and does the stated error cover the true one?"""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

from fem import SolveError, solve
from fem.coupling import State
from fem.levels import LADDER, model_on
from geometries import Design, load_design
from studies.workers import open_pool


def random_design(seed: int) -> Design:
    random = np.random.default_rng(seed)

    def mm(length: float) -> str:
        return f"{length:.3f} mm"

    def chance(probability: float) -> bool:
        return bool(random.random() < probability)

    # Small pistons go with high pressures, as a load of 20 to 500 kg makes them.
    bore = float(np.exp(random.uniform(np.log(2.5), np.log(50))))
    pressure = float(np.exp(random.uniform(np.log(200), np.log(5000)))) / (np.pi * bore**2 / 4)
    length, outer = random.uniform(18, 60), bore + random.uniform(0.25, 3) * max(bore, 8)
    proud, hang = random.uniform(0, 12), random.uniform(-0.2 * length, 12)
    material = str(random.choice(["carbide", "carbide", "steel", "alumina"]))
    piston: dict[str, Any] = {
        "diameter": mm(bore),
        "length": mm(length + proud + hang),
        "protrusion": mm(proud),
        "material": material if chance(0.7) else "carbide",
    }
    cylinder: dict[str, Any] = {
        "clearance": f"{random.uniform(200, 1200):.0f} nm",
        "outer_diameter": mm(outer),
        "length": mm(length),
        "material": material,
    }
    if bore > 20 and chance(0.6):
        piston |= {"inner_diameter": mm(bore * random.uniform(0.5, 0.85)), "end_thickness": mm(random.uniform(3, 9))}
        piston |= {"orientation": "inverted"} if chance(0.4) else {}
        piston |= {"fillet": mm(random.uniform(0.5, 3))} if chance(0.4) else {}
    if chance(0.4):
        piston["load_diameter"] = mm(bore * random.uniform(0.2, 0.9))
    if chance(0.25):
        cylinder["upper_chamfer"] = {"length": mm(random.uniform(0.1, 0.4))}
    if chance(0.25):
        wide = bore + (outer - bore) * random.uniform(0.1, 0.4)
        cylinder["lower_counterbore"] = {"diameter": mm(wide), "depth": mm(random.uniform(1, 0.25 * length))}
    seal = bore + (outer - bore) * random.uniform(0.45, 0.95)
    if pressure > 30 and chance(0.4):
        cylinder["sleeve"] = {"outer_diameter": mm(outer * random.uniform(1.3, 2.2)), "material": "steel"}
    mountings: list[dict[str, Any]] = [
        {"seal_diameter": mm(seal)},
        {"support_diameter": mm(seal)},
        {"mode": "reentrant", "seal_height": mm(length * random.uniform(0.1, 0.9))},
        {
            "mode": "controlled-clearance",
            "jacket": [mm(length * random.uniform(0.05, 0.3)), mm(length * random.uniform(0.7, 0.95))],
            "jacket_ratio": round(random.uniform(0, 1), 3),
        },
    ]
    operation = {"pressures": [f"{share * pressure:.5g} MPa" for share in (0.3, 1)], "fluid": "sebacate"}
    if pressure < 10:
        operation["fluid"] = str(random.choice(["nitrogen", "helium", "argon", "air"]))
        operation |= {"reference": "absolute"} if chance(0.4) else {}
        operation |= {"flow": "rarefied"} if chance(0.3) else {}
    mounting = mountings[random.integers(4)]
    for held in (mounting, piston):
        held["bearing"] = str(random.choice(["sliding", "soft", "stuck", "contact", "contact"]))
        if held["bearing"] == "contact":
            held["friction"] = round(random.uniform(0, 0.6), 3)
    if "sleeve" in cylinder and chance(0.5):
        cylinder["sleeve"]["joint"] = "sliding"
    parts = {"piston": piston, "cylinder": cylinder, "mounting": mounting, "operation": operation}
    return load_design("starter", parts)


@dataclass(frozen=True)
class Trial:
    """`errors` pairs the true and the stated error of λ at each pressure that solved and has a finer level."""

    outcome: str
    errors: list[tuple[float, float]]
    worst: float
    """The largest true error, relative to λ or, where the shares cancel, to a tenth of them."""

    @property
    def covered(self) -> bool:
        return all(true <= stated for true, stated in self.errors)


def trial(seed: int) -> Trial:
    """The true error is the distance from the level two steps finer, or from the finest if that is nearer."""
    try:
        solution = solve(random_design(seed))
    except SolveError as error:
        assert error.partial is not None
        solution = error.partial
    failures, finer_levels = solution.failures, LADDER[LADDER.index(solution.numerics.model.level) + 1 :]
    outcome = "converged" if not failures else "closed" if all(f.closed for f in failures) else "failed"
    if not finer_levels:
        return Trial(outcome, [], 0.0)
    finer, errors, worst = model_on(solution.design, finer_levels[:2][-1]), [], 0.0
    for point in solution.points:
        state = finer.state(point.pressure, near=point._state)
        value = finer.shares(state).sum() / point.pressure if isinstance(state, State) else np.inf
        errors.append((float(abs(value - point.lambda_)), point.lambda_error))
        size = max(abs(point.lambda_), (abs(point.piston_share) + abs(point.cylinder_share)) / 10)
        worst = max(worst, errors[-1][0] / size)
    return Trial(outcome, errors, worst)


def summary(trials: dict[int, Trial]) -> list[list[str]]:
    """Rows of a table, from the trials by their seeds."""
    outcomes = Counter(found.outcome for found in trials.values())
    checked = [found for found in trials.values() if found.errors]
    ratios = [true / stated for found in checked for true, stated in found.errors]
    failed = [str(seed) for seed, found in trials.items() if found.outcome == "failed"]
    return [
        ["Converged at every pressure", str(outcomes["converged"])],
        ["Reported a closed gap", str(outcomes["closed"])],
        ["Did not converge", f"{len(failed)} {' '.join(failed)}".strip()],
        ["Have a result, and a finer level to check it by", str(len(checked))],
        ["Of these, the stated error covers the true one", str(sum(found.covered for found in checked))],
        ["True error over stated, median and largest", f"{np.median(ratios):.2f} and {max(ratios):.2f}"],
        ["Largest true error in λ", f"{max(found.worst for found in checked) * 100:.3f} %"],
    ]


def main() -> None:
    from benchmarks.measuring import print_table

    with open_pool() as pool:
        trials = dict(pool.run(trial, range(500)))
    print_table([f"{len(trials)} random designs", "Measured"], summary(trials))
