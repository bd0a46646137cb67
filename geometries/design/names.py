"""The inputs of a design in words, for tables and axes."""

import re

_OF_EITHER_PART = {
    "length": "Length of the {part}",
    "material": "Material of the {part}",
    "outline": "Outline of the {part}",
    "outline_unit": "Unit of the {part}'s outline",
    "outline.#": "Point {n} of the {part}'s outline",
    "outline.#.0": "Radius of point {n} of the {part}'s outline",
    "outline.#.r": "Radius of point {n} of the {part}'s outline",
    "outline.#.1": "Height of point {n} of the {part}'s outline",
    "outline.#.z": "Height of point {n} of the {part}'s outline",
    "outline.#.fillet": "Fillet at point {n} of the {part}'s outline",
    "outline.#.through": "Point on the arc to point {n} of the {part}'s outline",
    "outline.#.through.0": "Radius on the arc to point {n} of the {part}'s outline",
    "outline.#.through.1": "Height on the arc to point {n} of the {part}'s outline",
    "mesh": "Mesh of the {part}",
    "mesh_unit": "Unit of the {part}'s mesh",
    "drawing": "Drawing of the {part}",
    "drawing_up": "Upward direction in the {part}'s drawing",
    "drawing_unit": "Unit of the {part}'s drawing",
    "drawing_layer": "Layer of the {part}'s drawing",
    "profile": "Profile of the {part}",
    "profile.#.0": "Height of point {n} of the {part}'s profile",
    "profile.#.1": "Deviation at point {n} of the {part}'s profile",
    "extrapolate_profile": "Extrapolation of the {part}'s profile",
    "profile_uncertainty": "Uncertainty of the {part}'s form",
    "grooves": "Grooves of the {part}",
    "grooves.#.diameter": "Diameter of the {part}'s groove {n}",
    "grooves.#.heights": "Heights of the {part}'s groove {n}",
    "grooves.#.heights.0": "Start of the {part}'s groove {n}",
    "grooves.#.heights.1": "End of the {part}'s groove {n}",
    "bearing": "Bearing of the weights",
    "friction": "Friction under the weights",
    "load_diameter": "Diameter on which the weights bear",
    "support": "Face on which the weights bear",
    "support.#.0": "Radius of end {n} of the face under the weights",
    "support.#.1": "Height of end {n} of the face under the weights",
    "end_thickness": "Thickness of the {part}'s closed end",
    "fillet": "Fillet inside the {part}",
    "outer_diameter": "Outer diameter of the {part}",
}

_OF_ONE_PLACE = {
    "format": "File format",
    "name": "Name",
    "reference_temperature": "Reference temperature of the dimensions",
    "piston": "Piston",
    "piston.diameter": "Diameter of the piston",
    "piston.protrusion": "Protrusion of the piston",
    "piston.inner_diameter": "Inner diameter of the piston",
    "piston.orientation": "Orientation of the piston",
    "piston.offset": "Offset of the piston",
    "piston.offset_direction": "Direction of the piston's offset",
    "piston.tilt": "Tilt of the piston",
    "piston.tilt_direction": "Direction of the piston's tilt",
    "cylinder": "Cylinder",
    "cylinder.clearance": "Radial clearance",
    "cylinder.diameter": "Diameter of the bore",
    "cylinder.headroom": "Headroom above the piston",
    "cylinder.sleeve": "Sleeve",
    "cylinder.sleeve.interference": "Interference of the sleeve",
    "cylinder.sleeve.joint": "Joint between core and sleeve",
    "cylinder.steps": "Steps on the cylinder",
    "cylinder.steps.#.outer_diameter": "Outer diameter of step {n}",
    "cylinder.steps.#.heights": "Heights of step {n}",
    "cylinder.steps.#.heights.0": "Start of step {n}",
    "cylinder.steps.#.heights.1": "End of step {n}",
    "cylinder.outer_grooves": "Grooves on the outside",
    "cylinder.outer_grooves.#.diameter": "Diameter of outer groove {n}",
    "cylinder.outer_grooves.#.heights": "Heights of outer groove {n}",
    "cylinder.outer_grooves.#.heights.0": "Start of outer groove {n}",
    "cylinder.outer_grooves.#.heights.1": "End of outer groove {n}",
    "mounting": "Mounting",
    "mounting.mode": "Mounting mode",
    "mounting.floating": "Floating part",
    "mounting.bearing": "Bearing of the seat",
    "mounting.friction": "Friction on the seat",
    "mounting.seal_diameter": "Diameter of the seal",
    "mounting.seal_height": "Height of the seal",
    "mounting.seal": "Place of the seal",
    "mounting.seal.0": "Radius of the seal",
    "mounting.seal.1": "Height of the seal",
    "mounting.support_diameter": "Inner diameter of the seat",
    "mounting.support": "Place of the seat",
    "mounting.support.#.0": "Radius of end {n} of the seat",
    "mounting.support.#.1": "Height of end {n} of the seat",
    "mounting.jacket": "Seals of the jacket",
    "mounting.jacket.#": "Height of jacket seal {n}",
    "mounting.jacket.#.0": "Radius of jacket seal {n}",
    "mounting.jacket.#.1": "Height of jacket seal {n}",
    "mounting.jacket_pressure": "Jacket pressure",
    "mounting.jacket_pressure.#": "Jacket pressure at point {n}",
    "mounting.jacket_ratio": "Ratio of jacket to system pressure",
    "operation": "Operation",
    "operation.pressures": "Pressures",
    "operation.pressures.#": "Pressure {n}",
    "operation.reference": "Reference pressure",
    "operation.flow": "Flow model",
    "operation.temperature": "Temperature of the fluid",
    "operation.fluid": "Fluid",
    "operation.fluid.molar_mass": "Molar mass of the gas",
    "operation.fluid.real_gas": "Real gas",
    "operation.fluid.table": "Table of the liquid",
    "operation.fluid.density": "Density of the liquid",
    "operation.fluid.viscosity": "Viscosity of the fluid",
    "operation.fluid.bulk_modulus": "Bulk modulus of the liquid",
    "operation.fluid.tait_coefficient": "Tait coefficient of the liquid",
    "operation.fluid.viscosity_coefficient": "Pressure coefficient of the viscosity",
    "operation.fluid.viscosity_exponent": "Exponent of the viscosity law",
    "materials": "Materials",
    "correlations": "Correlations",
    "correlations.#.between": "Inputs of correlation {n}",
    "correlations.#.coefficient": "Coefficient of correlation {n}",
    "unknown": "Choices known as a range",
    "provenance": "Origin of the values",
}

_FEATURES = {
    "piston.head": "the piston's head",
    "piston.stem": "the piston's stem",
    "piston.chamfer": "the piston's chamfer",
    **{
        f"cylinder.{end}_{feature}": f"the {end} {feature.replace('_', ' ')}"
        for end in ("lower", "upper")
        for feature in ("counterbore", "chamfer", "outer_chamfer", "face_groove")
    },
    "piston.material": "the piston",
    "cylinder.material": "the cylinder",
    "cylinder.sleeve.material": "the sleeve",
}
_PROPERTIES = {
    "diameter": "Diameter",
    "inner_diameter": "Inner diameter",
    "outer_diameter": "Outer diameter",
    "length": "Length",
    "depth": "Depth",
    "angle": "Angle",
    "fillet": "Fillet",
    "youngs_modulus": "Young's modulus",
    "poisson_ratio": "Poisson's ratio",
    "expansion": "Thermal expansion",
}
_PARTS = {"cylinder.sleeve.": "sleeve", "cylinder.": "cylinder", "piston.": "piston"}


def plain_name(key: str) -> str:
    """A dotted key in words, such as "Young's modulus of the cylinder". Any other text is returned as it is.

    The items of a list count from 0 in a key, and from 1 in its name.
    """
    spellings = [(key, 0)]
    if item := re.search(r"(?<=\.)[0-9]{1,6}(?=\.|$)", key):
        spellings.append((f"{key[: item.start()]}#{key[item.end() :]}", int(item[0]) + 1))
    for pattern, number in spellings:
        if pattern in _OF_ONE_PLACE:
            return _OF_ONE_PLACE[pattern].format(n=number)
        for prefix, part in _PARTS.items():
            if pattern.startswith(prefix) and (name := _OF_EITHER_PART.get(pattern.removeprefix(prefix))):
                return name.format(part=part, n=number)
    owner, _, quantity = key.rpartition(".")
    if quantity in _PROPERTIES and owner in _FEATURES:
        return f"{_PROPERTIES[quantity]} of {_FEATURES[owner]}"
    if quantity in _PROPERTIES and owner.startswith("materials."):
        return f"{_PROPERTIES[quantity]} of {owner.removeprefix('materials.')}"
    if key in _FEATURES:
        return _FEATURES[key].removeprefix("the ").capitalize()
    return key


def name_within_a_sentence(key: str) -> str:
    """The plain name, with a small first letter unless it begins with a person's name."""
    name = plain_name(key)
    return name if name.startswith(("Young", "Poisson", "Tait")) else name[:1].lower() + name[1:]
