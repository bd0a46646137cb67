"""What every result has in common: it cannot be changed, it pickles, and it shows as a table in Jupyter."""

from importlib import import_module
from typing import Any, ClassVar, NoReturn, TypeVar

import numpy as np

from geometries.display_units import STANDARD_UNITS, DisplayUnits

Item = TypeVar("Item")
Key = TypeVar("Key")


def _refuse_change(self: object, *_: Any, **__: Any) -> NoReturn:
    raise TypeError("This belongs to a result, which cannot be changed. Work on a copy: list(...) or dict(...).")


class FrozenList(list[Item]):
    """Compares and adds like a list, and refuses every change."""

    append = extend = insert = remove = pop = clear = sort = reverse = _refuse_change
    __setitem__ = __delitem__ = __iadd__ = __imul__ = _refuse_change

    def __reduce__(self) -> tuple[Any, ...]:
        return frozen, (list(self),)


class FrozenDict(dict[Key, Item]):
    """Compares and joins like a dict, and refuses every change."""

    update = pop = popitem = clear = setdefault = _refuse_change
    __setitem__ = __delitem__ = __ior__ = _refuse_change

    def __reduce__(self) -> tuple[Any, ...]:
        return frozen, (dict(self),)


def frozen(value: Any) -> Any:
    """A copy of lists, dicts and arrays, at any depth, that cannot be changed. Other values stay as they are."""
    if isinstance(value, np.ndarray) and value.flags.writeable:
        copy = value.copy()
        copy.flags.writeable = False
        return copy
    if type(value) is list:
        return FrozenList(map(frozen, value))
    if type(value) is tuple:
        return tuple(map(frozen, value))
    if type(value) is dict:
        return FrozenDict({key: frozen(item) for key, item in value.items()})
    return value


class Frozen:
    """Base of a frozen dataclass whose lists, dicts and arrays are frozen too, also after pickling."""

    def __post_init__(self) -> None:
        self.__setstate__(vars(self))

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({name: frozen(value) for name, value in state.items()})


class Result(Frozen):
    """Base of what a command computes. `command` names the module of `studies.views` that presents it."""

    command: ClassVar[str]

    @property
    def written_units(self) -> DisplayUnits:
        """The units in which the inputs were written: those of the result's design, if it has one."""
        design = getattr(self, "design", None)
        return STANDARD_UNITS if design is None else design.written_units

    def _repr_html_(self) -> str:
        # Jupyter asks the object itself, so this is the one place that reaches up to the views, and only when asked.
        return import_module("studies.views.notebook").as_html(self)
