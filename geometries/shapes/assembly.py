"""The two parts put together: placed, engaged and tagged."""

from dataclasses import dataclass

from geometries.design.materials import Material
from geometries.design.parts import CLEARANCE_RANGE
from geometries.design.schema import DesignFile
from geometries.errors import InputError
from geometries.reading.documents import Document
from geometries.shapes.form import Form
from geometries.shapes.layout import Layout, lay_out
from geometries.shapes.notes import Notes
from geometries.shapes.outline import Body, Loop, Region
from geometries.shapes.profiles import assembled_form


@dataclass(frozen=True)
class Bearing:
    """How a part's support holds it: sliding, soft, stuck or contact. Friction acts in contact alone."""

    kind: str
    friction: float


@dataclass(frozen=True, eq=False)
class Assembly:
    """Both bodies, with z upward from the cylinder's lower face. The engagement runs from `low` to `high`."""

    piston: Body
    cylinder: Body
    radius: float
    clearance: float
    low: float
    high: float
    grooves: tuple[tuple[float, float], ...]
    """The lower and upper height of each stretch of the engagement that a groove interrupts, from below."""
    form: Form
    interference: float
    bearings: tuple[Bearing, Bearing]
    """The piston's and the cylinder's."""
    floating: str
    """The part that carries the weights."""
    layout: Layout
    """The tagged outlines without their materials."""

    @property
    def inlet(self) -> float:
        """The height at which the system pressure enters the gap."""
        return self.low if self.floating == "piston" else self.high

    @property
    def outlet(self) -> float:
        return self.high if self.floating == "piston" else self.low

    @property
    def bodies(self) -> tuple[Body, Body]:
        return self.piston, self.cylinder

    @property
    def protrusion(self) -> float:
        """The height of the piston's top above the cylinder's."""
        return self.piston.bounds[1].imag - self.cylinder.bounds[1].imag


def assemble(file: DesignFile, document: Document, notes: Notes, form: Form | None = None) -> Assembly:
    """`form` lends its measured surfaces, so that a table of radii moves with a changed diameter."""
    clearance = _clearance(file)
    layout = lay_out(file, clearance, document, Notes(notes.written_units))
    notes.remarks += layout.warnings
    engagement, sleeve = layout.engagement, file.cylinder.sleeve
    materials = [file.material_of(shape) for shape in file.shapes.values()]
    piston, *cylinder = map(_region, (layout.piston, *layout.cylinder), materials)
    seat = Bearing(file.mounting.bearing, float(file.mounting.friction))
    floating_part = getattr(file, file.mounting.floating)
    weights = Bearing(floating_part.bearing, float(floating_part.friction))
    return Assembly(
        piston=Body("piston", (piston,)),
        cylinder=Body("cylinder", tuple(cylinder), sliding_joint=sleeve is not None and sleeve.joint == "sliding"),
        radius=engagement.radius,
        clearance=clearance,
        low=engagement.low,
        high=engagement.high,
        grooves=engagement.grooves,
        form=assembled_form(file, document, layout, clearance, notes, form),
        interference=float(sleeve.interference or 0.0) if sleeve else 0.0,
        bearings=(weights, seat) if file.mounting.floating == "piston" else (seat, weights),
        floating=file.mounting.floating,
        layout=layout,
    )


def _clearance(file: DesignFile) -> float:
    bore = file.cylinder.diameter
    if bore is None:
        return float(file.cylinder.clearance or 0.0)
    clearance = (bore - file.piston.diameter) / 2
    if not CLEARANCE_RANGE[0] <= clearance <= CLEARANCE_RANGE[1]:
        raise InputError(
            f"cylinder.diameter is {bore.text}, which leaves a radial clearance of {clearance * 1e9:.6g} nm around "
            f"piston.diameter ({file.piston.diameter.text}); it can be from 20 nm to 50 µm. Is it the bore, "
            "with all its digits?"
        )
    return clearance


def _region(loop: Loop, material: Material) -> Region:
    return Region(loop, float(material.youngs_modulus), float(material.poisson_ratio))
