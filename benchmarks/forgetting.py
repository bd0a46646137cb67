"""Emptying the caches, so that a solve meets its geometry as new. It serves the first release as well."""

import sys
from typing import Any


def bounded_caches() -> dict[str, Any]:
    """Those of the loaded modules, by name. The caches without a bound hold constants, such as quadrature rules."""
    found = {}
    for module_name, module in list(sys.modules.items()):
        if module_name.partition(".")[0] in ("fem", "geometries", "studies"):
            for value in vars(module).values():
                if hasattr(value, "cache_parameters") and value.cache_parameters()["maxsize"]:
                    found[f"{value.__module__}.{value.__name__}"] = value
    return found


def forget() -> None:
    for cache in bounded_caches().values():
        cache.cache_clear()
