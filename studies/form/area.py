"""The undistorted area from measured form."""

from numbers import Integral

from geometries import InputError
from geometries.design.loading import DesignSource, as_design
from geometries.errors import wrong_argument
from geometries.reading import units
from geometries.reading.documents import Settings
from geometries.reading.fields import check_reference
from geometries.reading.options import Amount, read_option
from studies.form.ladder import Ladder, area_ladder


def area(
    design: DesignSource,
    *,
    set: Settings = None,
    accuracy: str | float = "standard",
    pressure: Amount | None = None,
    levels: int = 5,
    travel: Amount = "2 mm",
) -> Ladder:
    """The undistorted area of a design with measured form, by five models.

    `pressure` is that of the flow: the design's highest if not given. The two simplest models take diameters at
    `levels` heights. `travel` is how far the floating part rides either way.
    """
    if isinstance(levels, bool) or not isinstance(levels, Integral):
        raise wrong_argument("levels", levels, "a whole number")
    if not 2 <= levels <= 1000:
        raise InputError(f"--levels is {levels}. Ask for 2 to 1000 heights.")
    reach = read_option("--travel", travel, units.LENGTH, positive=True, example="2 mm")
    design, at = as_design(design, set), None
    if pressure is not None:
        at = read_option("--pressure", pressure, units.PRESSURE, positive=True)
        check_reference([("--pressure", at)], design.operation.reference)
    return area_ladder(design, None if at is None else float(at), int(levels), float(reach), accuracy)
