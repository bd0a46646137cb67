"""Write the synthetic tables and the mesh that the starters refer to. Run it from the project's root."""

import csv
from collections.abc import Iterable
from pathlib import Path

import gmsh
import numpy as np
from CoolProp.CoolProp import PropsSI
from numpy.typing import NDArray

from studies.bench.air import air_density

DESIGNS, STARTERS = Path("geometries/designs"), Path("studies/starters")
GRAVITY, AIR, STEEL = 9.80102, 1.175, 7920.0
random = np.random.default_rng(2006)


def write(path: Path, title: str, columns: dict[str, str], rows: Iterable[Iterable[object]]) -> None:
    """`columns` gives each header its format."""
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerows([[f"Synthetic: {title}"], columns])
        writer.writerows(map(format, row, columns.values()) for row in rows)


def bore(degrees: NDArray[np.float64], height: NDArray[np.float64]) -> NDArray[np.float64]:
    """In nm: a bell mouth, a twisted oval and three lobes."""
    angle, x = np.radians(degrees), height / 20 - 1
    return 70 * x**2 - 40 * x - 20 + 60 * np.cos(2 * angle + 1.2 * x) + 35 * x * np.cos(3 * angle)


def grid(first: NDArray[np.float64], second: NDArray[np.float64]) -> list[NDArray[np.float64]]:
    return [values.ravel() for values in np.meshgrid(first, second, indexing="ij")]


def form() -> None:
    columns = {"angle (deg)": "g", "height (mm)": "g", "deviation (nm)": ".1f"}
    angle, height = grid(np.arange(0, 360, 10.0), np.arange(0, 41, 2.0))
    write(
        DESIGNS / "birdcage-bore.csv", "an invented bore", columns, zip(angle, height, bore(angle, height), strict=True)
    )

    height, angle = grid(np.array([4.0, 12, 20, 28, 36]), np.arange(0, 360, 5.0))
    offset, x, y = np.repeat(random.normal(0, 300, (3, 5)), 72, axis=1)
    trace = bore(angle, height) + offset + x * np.cos(np.radians(angle)) + y * np.sin(np.radians(angle))
    write(
        STARTERS / "link-roundness.csv",
        "roundness traces",
        columns,
        zip(angle, height, trace + random.normal(0, 2, 360), strict=True),
    )

    angle, height = grid(np.arange(0, 360, 45.0), np.arange(0, 41, 1.0))
    offset, tilt = np.repeat(random.normal(0, 300, (2, 8)), 41, axis=1)
    trace = bore(angle, height) + offset + tilt * height / 40 + random.normal(0, 3, len(angle))
    write(STARTERS / "link-straightness.csv", "straightness traces", columns, zip(angle, height, trace, strict=True))

    height, angle = grid(np.array([4.0, 20, 36]), np.array([0.0, 90]))
    diameter = 16.000784 + (bore(angle, height) + bore(angle + 180, height) + random.normal(0, 8, 6)) * 1e-6
    columns = {"angle (deg)": "g", "height (mm)": "g", "diameter (mm)": ".6f"}
    write(STARTERS / "link-diameters.csv", "absolute diameters", columns, zip(angle, height, diameter, strict=True))


def floating_mass(
    pressure: NDArray[np.float64],
    area: float,
    b: float,
    celsius: NDArray[np.float64],
    alpha: float,
    air: float,
    tension: float = 0,
) -> NDArray[np.float64]:
    force = pressure * area * (1 + b * pressure) * (1 + alpha * (celsius - 23)) - tension * 2 * np.sqrt(np.pi * area)
    return force / (GRAVITY * (1 - air / STEEL))


def cross_floats() -> None:
    columns = {
        "reference mass (kg)": ".6f",
        "test mass (kg)": ".6f",
        "reference temperature (°C)": ".2f",
        "test temperature (°C)": ".2f",
    }
    pressure = np.tile([7e6, 11e6, 16e6, 21e6, 26e6], 3)
    warm = np.round(random.normal(22.8, 0.15, (2, 15)), 2)
    reference = floating_mass(pressure, 19.6119e-6, 0.98e-12, warm[0], 9e-6, AIR, 0.031)
    at_test = (pressure - (911.6 * (1 + pressure / 1650e6) - AIR) * GRAVITY * 0.135) * random.normal(1, 0.7e-6, 15)
    test = (
        floating_mass(at_test, 49.0235e-6, 0.90e-12, warm[1], 9e-6, AIR, 0.031) * (1 - 1.2 / STEEL) / (1 - 1.2 / 8000)
    )
    write(
        STARTERS / "crossfloat-readings.csv",
        "made with A0 = 49.0235 mm² and λ = 0.90e-6/MPa",
        columns,
        zip(reference, test, *warm, strict=True),
    )

    pressure = np.tile(np.linspace(0.1e6, 1e6, 7), 2)
    warm, cell = np.round(random.normal(23.1, 0.05, (2, 14)), 2), np.round(random.normal(0, 0.5, 14), 2)
    reference = floating_mass(pressure, 1007.9484e-6, 2.5e-12, warm[0], 8.8e-6, AIR)
    test = floating_mass((pressure + cell) * random.normal(1, 0.3e-6, 14), 1007.9497e-6, 9.9e-12, warm[1], 8.8e-6, AIR)
    write(
        STARTERS / "twins-readings.csv",
        "made with Δb = 7.4e-6/MPa",
        columns | {"cell (Pa)": ".2f"},
        zip(reference, test, *warm, cell, strict=True),
    )

    pressure = np.tile(np.linspace(40e3, 320e3, 6), 2)
    warm, residual = np.round(random.normal(23.1, 0.05, 12), 2), np.round(random.uniform(0.3, 0.6, 12), 2)
    across = pressure * (1 - 28.0134e-3 / (8.314463 * 296.15) * GRAVITY * 0.85) - residual
    test = floating_mass(across * random.normal(1, 0.3e-6, 12), 1007.9484e-6, 6.9e-12, warm, 8.8e-6, 0)
    columns = {
        "manometer pressure (Pa)": ".3f",
        "test mass (kg)": ".7f",
        "test temperature (°C)": ".2f",
        "residual pressure (Pa)": ".2f",
    }
    write(
        STARTERS / "manometer-readings.csv",
        "made with A0 = 1007.9484 mm² and λ = 6.9e-6/MPa",
        columns,
        zip(pressure, test, warm, residual, strict=True),
    )

    pressure = np.arange(4, 29, 3.0)
    area = 49.0235 * (1 + 0.90e-6 * pressure) * random.normal(1, 0.8e-6, len(pressure))
    columns = {"pressure (MPa)": "g", "area (mm²)": ".6f", "u (ppm)": "g"}
    write(
        STARTERS / "fit.csv",
        "made with A0 = 49.0235 mm² and λ = 0.90e-6/MPa",
        columns,
        zip(pressure, area, [10] * len(area), strict=True),
    )


def mass_set(side: str, draws: np.random.Generator) -> dict[str, tuple[float, float]]:
    """Write a certificate of conventional masses. Returns each piece's true mass and density."""
    nominal = {"piston": 0.2785, "bell": 0.7215} | dict.fromkeys("123456789", 10.0) | {"10": 5.0, "11": 4.0}
    densities = {"piston": (14950, 100), "bell": (2700, 40)}
    rows, pieces = [], {}
    for name, mass in nominal.items():
        conventional = round(mass * (1 + draws.normal(0, 2e-6) - 2e-5 * (side == "test")), 7)
        density, expanded = densities.get(name, (STEEL, 20))
        rows.append((name, conventional, max(0.3, mass), 2, density, expanded))
        pieces[name] = conventional * (1 - 1.2 / 8000) / (1 - 1.2 / density), density
    columns = {"piece": "s", "conventional mass (kg)": ".7f", "U (mg)": ".1f", "k": "d"}
    columns |= {"density (kg/m³)": "g", "U(density) (kg/m³)": "g"}
    write(STARTERS / f"masses-{side}.csv", f"the {side} gauge's weights", columns, rows)
    return pieces


def twins_with_mass_sets() -> None:
    """Three series, each up and down, with scatter, differences between series, and hysteresis."""
    draws = np.random.default_rng(39)
    test, reference = mass_set("test", draws), mass_set("reference", draws)
    rows = []
    for series in "ABC":
        offset, barometer = draws.normal(0, 0.25e-6), round(draws.normal(100.2, 0.4), 2)
        air = air_density(barometer * 1e3, 295.95, 0.45)
        for direction, tens in [("up", n) for n in (1, 3, 5, 7, 9)] + [("down", n) for n in (9, 7, 5, 3, 1)]:
            names = ["piston", "bell", *map(str, range(1, tens + 1))]
            load = "piston + bell + " + ("1" if tens == 1 else f"1-{tens}")
            on_test, on_reference = (
                sum(mass * (1 - air / density) for mass, density in map(pieces.__getitem__, names))
                for pieces in (test, reference)
            )
            warm = np.round(draws.normal(23.1, 0.05, 2), 2)
            pressure = on_reference * GRAVITY / 1007.9484e-6
            gas = PropsSI("D", "P", pressure + barometer * 1e3, "T", 295.95, "Nitrogen")
            error = offset + draws.normal(0, 0.12e-6) + draws.normal(0, 0.03) / pressure
            error += 0.1e-6 if direction == "down" else -0.1e-6
            ratio = (1 + 1.3e-6 + 7.4e-12 * pressure + error) * (1 + 8.8e-6 * (warm[0] - warm[1]))
            trim = (on_reference * ratio - on_test - 38.8e-6 * (gas - air)) / (1 - air / 8000)
            rows.append((series, direction, load, trim * 1e6, load, *warm, barometer))
    columns = {"series": "s", "direction": "s", "test load": "s", "trim mass (mg)": ".0f", "reference load": "s"}
    columns |= {"test temperature (°C)": ".2f", "reference temperature (°C)": ".2f", "air pressure (kPa)": ".2f"}
    write(STARTERS / "masses-readings.csv", "made with an area ratio of 1 + 1.3 ppm and Δb = 7.4e-6/MPa", columns, rows)


def fall_rates() -> None:
    pressure, jacket = grid(np.array([7.0, 14, 21, 28]), np.arange(0, 25, 6.0))
    gap = 550e-9 * (1 + (0.7 * pressure - jacket) / 41)
    potential = (1 - np.exp(-0.016 * pressure)) / 0.016e-6 / 21.5e-3
    rate = gap**3 * potential / (3 * 36e-3 * 7.9e-3) * 6e4 * random.normal(1, 0.01, len(gap))
    columns = {"pressure (MPa)": "g", "jacket pressure (MPa)": "g"}
    write(
        STARTERS / "fallrate-readings.csv",
        "made with a clearance of 550 nm and P_z = 41 MPa + 0.7 P",
        columns | {"fall rate (mm/min)": ".4g"},
        zip(pressure, jacket, rate, strict=True),
    )
    load = pressure * 49.0235 / GRAVITY * (1 - 3.4e-6 * jacket) * random.normal(1, 0.5e-6, len(gap))
    write(
        STARTERS / "fallrate-loads.csv",
        "made with d = 3.4e-6/MPa",
        columns | {"load (kg)": ".6f"},
        zip(pressure, jacket, load, strict=True),
    )


def mesh() -> None:
    corners = [(3.95, 0), (7, 0), (14.75, 0), (14.75, 3), (14.75, 33), (14.75, 36), (3.95, 36)]
    gmsh.initialize(readConfigFiles=False)
    geo = gmsh.model.geo
    points = [geo.addPoint(r, z, 0, 8) for r, z in corners]
    lines = [geo.addLine(a, b) for a, b in zip(points, points[1:] + points[:1], strict=True)]
    surface = geo.addPlaneSurface([geo.addCurveLoop(lines)])
    geo.synchronize()
    for name, index in {"system": 0, "jacket": 3, "support": 5, "gap": 6}.items():
        gmsh.model.addPhysicalGroup(1, [lines[index]], name=name)
    gmsh.model.addPhysicalGroup(2, [surface], name="cylinder")
    gmsh.model.mesh.generate(2)
    gmsh.write(str(DESIGNS / "mesh-cylinder.msh"))
    gmsh.finalize()


if __name__ == "__main__":
    form()
    cross_floats()
    twins_with_mass_sets()
    fall_rates()
    mesh()
