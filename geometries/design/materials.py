"""Materials, and the built-in ones."""

from typing import Annotated, Any

from pydantic import AfterValidator, Discriminator, Field, Tag

from geometries.reading import units
from geometries.reading.fields import Expansion, Measured, Model
from geometries.reading.quantities import Quantity


class Material(Model):
    """An isotropic, elastic solid."""

    youngs_modulus: Annotated[Quantity, Measured(units.MODULUS, "2 GPa", "1500 GPa", "Did you mean GPa?")] = Field(
        description='Young\'s modulus, such as "630 GPa".'
    )
    poisson_ratio: Annotated[Quantity, Measured(units.NUMBER, "0", "0.48", "Carbide has about 0.22, steel 0.29.")] = (
        Field(description="Poisson's ratio, such as 0.218.")
    )
    expansion: Expansion | None = Field(
        None, description='the linear coefficient of thermal expansion, such as "4.5e-6/K".'
    )


Name = Annotated[str, AfterValidator(lambda name: name.strip().lower())]
MaterialChoice = Annotated[
    Annotated[Name, Tag("<name>")] | Annotated[Material, Tag("<table>")],
    Discriminator(lambda value: "<name>" if isinstance(value, str) else "<table>"),
]

# Nominal values for a class of material. Each uncertainty is our estimate of the spread between the grades used in
# piston gauges (carbide with 6 to 12 % binder, hardened tool and stainless steels, alumina of 99.5 % and purer).
BUILT_IN_MATERIALS: dict[str, dict[str, Any]] = {
    "carbide": {"youngs_modulus": "620(30) GPa", "poisson_ratio": "0.218(10)"},
    "steel": {"youngs_modulus": "206(8) GPa", "poisson_ratio": "0.29(1)"},
    "alumina": {"youngs_modulus": "380(20) GPa", "poisson_ratio": "0.23(1)"},
}
MATERIAL_KEYS = ("piston.material", "cylinder.material", "cylinder.sleeve.material")
MATERIAL_SYNONYMS = {"tungstencarbide": "carbide", "wc": "carbide"}
