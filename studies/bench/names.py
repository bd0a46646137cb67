"""The inputs of a measurement in words, for tables and axes."""

import re

_SIDES = {"gauge": "the gauge", "test": "the test gauge", "reference": "the reference"}
_OF_A_GAUGE = {
    "area": "Area of {}",
    "distortion": "Distortion coefficient of {}",
    "expansion": "Thermal expansion of {}",
    "reference_temperature": "Reference temperature of {}",
    "temperature": "Temperature of {}",
    "mass": "Mass on {}",
    "mass_density": "Density of the weights on {}",
    "mass_uncertainty": "Weights on {}",
    "mass_correlation": "Correlation of the weights on {}",
    "mass_set": "Mass set of {}, common part",
    "mass_set.pieces": "Mass set of {}, single pieces",
    "mass_set.densities": "Mass set of {}, densities",
    "trim_mass": "Trim mass on {}",
    "trim_density": "Density of the trim on {}",
    "tare.#.mass": "Mass of tare piece {number} on {}",
    "tare.#.density": "Density of tare piece {number} on {}",
    "tilt": "Tilt of {}",
    "tilt, second order": "Tilt of {}, second order",
    "height": "Height of {}",
    "circumference": "Circumference of {}'s piston",
    "submerged_volume": "Submerged volume of {}",
    "controlled_clearance.coefficient": "Jacket coefficient of {}",
    "controlled_clearance.coefficient_slope": "Slope of {}'s jacket coefficient",
    "controlled_clearance.stall_pressure": "Stall pressure of {}",
    "controlled_clearance.stall_slope": "Slope of {}'s stall curve",
    "controlled_clearance.jacket_pressure": "Jacket pressure of {}",
}
_OTHERS = {
    "device_height": "Height of the device",
    "mass_set_correlation": "Correlation between the mass sets",
    "manometer.uncertainty": "Manometer, relative",
    "manometer.offset_uncertainty": "Manometer, offset",
    "manometer.height": "Height of the manometer",
    "site.gravity": "Gravity",
    "site.air_density": "Density of the air",
    "site.air_pressure": "Pressure of the air",
    "site.air_temperature": "Temperature of the air",
    "site.humidity": "Humidity",
    "site.carbon_dioxide": "Carbon dioxide in the air",
    "site.residual_pressure": "Residual pressure",
    "site.fluid_density": "Density of the fluid",
    "site.surface_tension": "Surface tension",
    "site.cell": "Differential cell",
    "diameter": "Diameter of the piston",
    "engagement": "Length of the engagement",
    "temperature": "Temperature of the fluid",
}


def input_name(key: str) -> str:
    """A key of a measurement's file in words. Other text is only given a capital."""
    side, _, rest = key.partition(".")
    item = re.search(r"[0-9]+", rest)
    pattern = rest.replace(item[0], "#") if item else rest
    if side in _SIDES and pattern in _OF_A_GAUGE:
        return _OF_A_GAUGE[pattern].format(_SIDES[side], number=int(item[0]) + 1 if item else 0)
    if key.removeprefix("site.").startswith("fluid."):
        return f"{key.rpartition('.')[2].replace('_', ' ').capitalize()} of the fluid"
    return _OTHERS.get(key, key[:1].upper() + key[1:])
