"""Both parts of a gauge from their drawings, before there is a design to say what its diameter is."""

from collections.abc import Sequence
from dataclasses import dataclass

from geometries.design.parts import CLEARANCE_RANGE
from geometries.drawings.limits import WIDEST_GAP
from geometries.drawings.loops import box
from geometries.drawings.parts import KEYS, Drawing, holds_sleeve, possible_radii, read_drawing
from geometries.errors import InputError

NamedFile = tuple[str, bytes]


@dataclass(frozen=True)
class DrawnGauge:
    parts: dict[str, Drawing]
    """The "piston", the "cylinder" and any "sleeve"."""
    files: dict[str, str]
    """The name of each part's file."""
    layers: dict[str, str]
    """The layer or solid of each part that needs one named."""
    radius: float
    bore_radius: float | None
    """If the bore is drawn at its real size, and not at the piston's."""
    protrusion: float | None
    """The piston's top above the cylinder's, if one file shows the two assembled."""

    @property
    def has_cup(self) -> bool:
        """Whether the cylinder is closed at one end, as a floating cylinder is."""
        return not box(self.parts["cylinder"].loop)[0].real

    @property
    def headroom(self) -> float | None:
        """From the piston's top to the ceiling of a cup, if one file shows the two assembled."""
        if self.protrusion is None or not self.has_cup:
            return None
        cup = self.parts["cylinder"].loop
        ceiling = min(edge.start.imag for edge in cup if not edge.start.real)
        headroom = ceiling - (box(cup)[1].imag + self.protrusion)
        return headroom if headroom > WIDEST_GAP else None


def read_gauge(
    files: Sequence[NamedFile], *, up: str | None = None, unit: str | None = None, layers: Sequence[str] = ()
) -> DrawnGauge:
    """`files` are the piston's, the cylinder's and any sleeve's, or one with them all. `layers` are in that order."""
    if not 1 <= len(files) <= 3:
        raise InputError(
            f"{len(files)} drawings were given. Give the piston's, the cylinder's and any sleeve's, in that order, "
            "or one that holds them all."
        )
    if len(layers) > len(KEYS):
        raise InputError(f"{len(layers)} layers were given. Give the piston's, the cylinder's and any sleeve's.")
    file_of = {"piston": files[0], "cylinder": files[min(1, len(files) - 1)]}
    layer_of = dict(zip(KEYS, layers, strict=False))
    if len(files) == 3 or "sleeve" in layer_of:
        file_of["sleeve"] = files[-1]

    def radii(part: str) -> list[tuple[int, float]]:
        name, content = file_of[part]
        return possible_radii(content, name, part, up=up, unit=unit, layer=layer_of.get(part))

    def read(part: str, core: Drawing | None = None) -> Drawing:
        name, content = file_of[part]
        return read_drawing(content, name, part, up=up, unit=unit, layer=layer_of.get(part), radius=radius, core=core)

    piston_radii = radii("piston")
    try:
        bore_radii = radii("cylinder")
    except InputError as error:
        if "has no closed outline" not in str(error):
            raise
        raise InputError(f"{error} Give the piston's drawing first, and then the cylinder's.") from None
    radius, bore_radius = _fitting_radii(piston_radii, bore_radii)
    parts = {part: read(part) for part in ("piston", "cylinder")}
    if "sleeve" not in file_of and holds_sleeve(parts["cylinder"]):
        file_of["sleeve"] = file_of["cylinder"]
    if "sleeve" in file_of:
        parts["sleeve"] = read("sleeve", parts["cylinder"])
    # A file that serves several parts has each named by its layer, as the design will name it.
    names = [name for name, _ in file_of.values()]
    for part, drawing in parts.items():
        if names.count(file_of[part][0]) > 1 and drawing.placement and drawing.placement.layer:
            layer_of[part] = drawing.placement.layer
            parts[part] = read(part, parts["cylinder"] if part == "sleeve" else None)
    doubt = 2 * max(drawing.precision for drawing in parts.values())
    is_real_bore = CLEARANCE_RANGE[0] + doubt <= bore_radius - radius
    return DrawnGauge(
        parts=parts,
        files={part: file_of[part][0] for part in parts},
        layers=layer_of,
        radius=radius,
        bore_radius=bore_radius if is_real_bore else None,
        protrusion=_protrusion(parts["piston"], parts["cylinder"]),
    )


def _fitting_radii(outer: list[tuple[int, float]], inner: list[tuple[int, float]]) -> tuple[float, float]:
    """The radii of a surface of the piston and of a bore that fits it.

    Of several such pairs the narrowest is the working one: a head may fit a counterbore, and a core its sleeve.
    """
    pairs = [
        (piston_rank + bore_rank, radius, bore)
        for piston_rank, radius in outer
        for bore_rank, bore in inner
        if -WIDEST_GAP <= bore - radius <= CLEARANCE_RANGE[1]
    ]
    if pairs:
        return min(pairs)[1:]

    def diameters(radii: list[tuple[int, float]]) -> str:
        surest = [f"{2e3 * radius:.6g}" for rank, radius in radii if rank == radii[0][0]]
        return ", ".join(list(dict.fromkeys(surest))[:8]) + " mm"

    raise InputError(
        f"The piston does not fit the cylinder: its diameters are {diameters(outer)}, and the cylinder's inner ones "
        f"are {diameters(inner)}. Give the piston's drawing first, and check that each is at full size, in its unit."
    )


def _protrusion(piston: Drawing, cylinder: Drawing) -> float | None:
    inner, outer = piston.placement, cylinder.placement
    if not (inner and outer and inner.is_in_line_with(outer)):
        return None
    piston_length, cylinder_length = box(piston.loop)[1].imag, box(cylinder.loop)[1].imag
    piston_top, cylinder_top = inner.lower_end + piston_length, outer.lower_end + cylinder_length
    overlap = min(piston_top, cylinder_top) - max(inner.lower_end, outer.lower_end)
    return piston_top - cylinder_top if overlap > min(piston_length, cylinder_length) / 2 else None
