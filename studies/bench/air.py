"""The density of moist air by the CIPM-2007 equation (Picard, Davis, Gläser and Fujii, Metrologia 45, 2008)."""

from studies.uncertainty.sources import Uncertain, estimate

RELATIVE_UNCERTAINTY = 22e-6
"""Of the equation itself."""


def is_in_range(pressure: float, temperature: float) -> bool:
    """That for which the equation is recommended."""
    return 60e3 <= pressure <= 110e3 and 288.15 <= temperature <= 300.15


def air_density(
    pressure: Uncertain, temperature: Uncertain, humidity: Uncertain, carbon_dioxide: Uncertain = 4e-4
) -> Uncertain:
    """In SI, with the relative humidity and the mole fraction of CO₂ as fractions of one."""
    from GTC import exp

    t = temperature - 273.15
    saturation = exp(
        1.2378847e-5 * temperature**2 - 1.9121316e-2 * temperature + 33.93711047 - 6.3431645e3 / temperature
    )
    water = humidity * (1.00062 + 3.14e-8 * pressure + 5.6e-7 * t * t) * saturation / pressure
    virial = (
        1.58123e-6
        - 2.9331e-8 * t
        + 1.1043e-10 * t * t
        + (5.707e-6 - 2.051e-8 * t) * water
        + (1.9898e-4 - 2.376e-6 * t) * water * water
    )
    compressibility = (
        1 - pressure / temperature * virial + (pressure / temperature) ** 2 * (1.83e-11 - 0.765e-8 * water * water)
    )
    dry = 28.96546e-3 + 12.011e-3 * (carbon_dioxide - 4e-4)
    return pressure * dry / (compressibility * 8.314472 * temperature) * (1 - water * (1 - 18.01528e-3 / dry))


def air_pressure(density: Uncertain, temperature: Uncertain, humidity: Uncertain) -> Uncertain:
    """The pressure at which air has this density. The two are nearly proportional, so substitution is quick."""
    pressure = 1e5
    for _ in range(4):
        pressure *= estimate(density) / air_density(pressure, estimate(temperature), estimate(humidity))
    return pressure * density / air_density(pressure, temperature, humidity)
