"""Write fem/flow/gas_series.py from the installed CoolProp: python -m tests.fem.make_gas_series"""

import textwrap
from pathlib import Path

import CoolProp
import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from fem.flow import real_gases

GASES = ("nitrogen", "helium", "argon", "air")
TEMPERATURE_TERMS, PRESSURE_TERMS = 9, 40
DECIMALS = 10
HEADER = '''"""Chebyshev coefficients of ln Z and ln(η/Pa·s), by gas and by the lowest temperature of their range.

Written by tests/fem/make_gas_series.py from CoolProp (coolprop.org, MIT licence); do not edit.
fem/flow/real_gases.py reads them.
"""
'''


def coefficients(gas, low, high):
    """Of ln Z and of ln η, through CoolProp's values at the Chebyshev points."""
    state = CoolProp.AbstractState("HEOS", gas)
    scaled_temperatures, scaled_pressures = chebpts1(TEMPERATURE_TERMS), chebpts1(PRESSURE_TERMS)
    stretch = np.log1p(real_gases.SERIES_HIGHEST_PRESSURE / real_gases.SERIES_PRESSURE_SCALE)
    pressures = real_gases.SERIES_PRESSURE_SCALE * np.expm1(stretch * (scaled_pressures + 1) / 2)
    values = np.zeros((2, TEMPERATURE_TERMS, PRESSURE_TERMS))
    for row, temperature in enumerate(low + (high - low) * (scaled_temperatures + 1) / 2):
        for column, pressure in enumerate(pressures):
            state.update(CoolProp.PT_INPUTS, pressure, temperature)
            values[:, row, column] = state.compressibility_factor(), state.viscosity()
    in_temperature = np.linalg.inv(chebvander(scaled_temperatures, TEMPERATURE_TERMS - 1))
    in_pressure = np.linalg.inv(chebvander(scaled_pressures, PRESSURE_TERMS - 1))
    return in_temperature @ np.log(values) @ in_pressure.T


def as_text(series):
    rows = [np.trim_zeros(row, "b") for row in series.round(DECIMALS) + 0]
    text = "; ".join(" ".join(f"{number:.12g}" for number in row) or "0" for row in rows)
    return textwrap.fill(text, 120, initial_indent=" " * 8, subsequent_indent=" " * 8, break_on_hyphens=False)


def main():
    lines = [HEADER, f'COOLPROP_VERSION = "{CoolProp.__version__}"', "MOLAR_MASSES = {"]
    lines += [f'    "{gas}": {CoolProp.AbstractState("HEOS", gas).molar_mass()!r},' for gas in GASES]
    lines += ["}", "SERIES = {"]
    for gas in GASES:
        for low, high in real_gases.SERIES_TEMPERATURES:
            for quantity, series in zip(("compressibility", "viscosity"), coefficients(gas, low, high), strict=True):
                lines += [f'    ("{gas}", "{quantity}", {low}): """', as_text(series), '    """,']
    Path(real_gases.__file__).with_name("gas_series.py").write_text("\n".join([*lines, "}", ""]), "utf-8")


if __name__ == "__main__":
    main()
