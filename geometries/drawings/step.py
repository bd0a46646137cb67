"""A STEP file: its checks, its unit, and the process in which its solids are cut.

OpenCASCADE writes to the terminal from C++, and a damaged file can crash or hang it. So it runs in a process of its
own, with a time limit, which also keeps it apart from any gmsh model that the caller has open.
"""

import os
import pickle
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from geometries.drawings import limits
from geometries.drawings.candidates import Candidate
from geometries.errors import InputError
from geometries.reading.text import decode

_TEXT_OR_COMMENT = re.compile(r"'[^']*'|/\*.*?(?:\*/|\Z)", re.DOTALL)
_PREFIXES = {"$": 1.0, ".DECI.": 0.1, ".CENTI.": 1e-2, ".MILLI.": 1e-3, ".MICRO.": 1e-6, ".NANO.": 1e-9, ".KILO.": 1e3}
_TRIM = "Export the part alone, without threads or lettering."
DAMAGED = "is damaged, and cannot be read as STEP. Export it again."


@dataclass(frozen=True, eq=False)
class Solids:
    candidates: tuple[Candidate, ...]
    """One for each solid, at the size that the file states; or as if in millimetres, if it states none."""
    units: frozenset[float]
    """The units of length that the file states, in metres. The parts of an assembly may each have their own."""


def read_solids(content: bytes) -> Solids:
    try:
        text = decode(content).strip()
    except InputError:
        raise InputError(DAMAGED) from None
    units = length_units(checked_entities(text))
    return Solids(_cut_in_another_process(text), units)


def checked_entities(text: str) -> dict[str, str]:
    """Each entity by its number, without spaces or quoted text, once the file is known to be whole and in bounds."""
    if "END-ISO-10303-21" not in text[-10_000:]:
        raise InputError("is cut short: it does not end with END-ISO-10303-21. Export or copy it again.")
    if text.count(";") > limits.STEP_ENTITIES:
        raise InputError(f"has over {limits.STEP_ENTITIES} entities, which is the limit. {_TRIM}")
    bare = "".join(_TEXT_OR_COMMENT.sub("", text).split()).upper()
    entities = dict(re.findall(r";(#\d+)=([^;]*)", bare))
    faces = bare.count("ADVANCED_FACE(") + bare.count("FACE_SURFACE(")
    if faces > limits.STEP_FACES:
        raise InputError(f"has {faces} faces, over the limit of {limits.STEP_FACES}. {_TRIM}")
    check_solids(bare.count("MANIFOLD_SOLID_BREP(") + bare.count("BREP_WITH_VOIDS("))
    check_solids(bare.count("NEXT_ASSEMBLY_USAGE_OCCURRENCE("))
    if missing := set(re.findall(r"#\d+", bare)) - entities.keys():
        raise InputError(f"is damaged: it refers to the entity {min(missing)}, which it lacks. Export it again.")
    if not faces:
        raise InputError(
            "holds no solid with exact faces: only curves, facets or links to other files. Export the part as a solid."
        )
    return entities


def check_solids(count: int) -> None:
    if count > limits.STEP_SOLIDS:
        raise InputError(f"has {count} solids, over the limit of {limits.STEP_SOLIDS}. {_TRIM}")


def length_units(entities: dict[str, str]) -> frozenset[float]:
    def size(number: str, depth: int) -> float | None:
        """An SI unit, or a multiple of another unit, as an inch is of a millimetre."""
        entity = entities[number]
        if metric := re.search(r"SI_UNIT\((?:\*,)?([^,]*),\.METRE\.\)", entity):
            return _PREFIXES.get(metric[1])
        converted = re.search(r"CONVERSION_BASED_UNIT\(,(#\d+)\)", entity)
        measure = converted and re.search(r"\(([-+]?\d+\.?\d*(?:E[-+]?\d+)?)\)?,(#\d+)\)", entities[converted[1]])
        base = size(measure[2], depth + 1) if measure and depth < 3 else None
        return float(measure[1]) * base if measure and base else None

    lists = [found for e in entities.values() for found in re.findall(r"GLOBAL_UNIT_ASSIGNED_CONTEXT\(([^)]*)", e)]
    sizes = {size(number, 0) for listed in lists for number in re.findall(r"#\d+", listed)}
    return frozenset(float(f"{unit:.12g}") for unit in sizes if unit)


def _cut_in_another_process(text: str) -> tuple[Candidate, ...]:
    script = "import sys; from geometries.drawings.solids import answer; answer(*sys.argv[1:])"
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    with tempfile.TemporaryDirectory() as folder:
        source, reply = Path(folder, "part.step"), Path(folder, "reply")
        source.write_text(text + "\n", "utf-8")
        try:
            finished = subprocess.run(
                [sys.executable, "-P", "-c", script, str(source), str(reply)],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env=environment,
                timeout=limits.STEP_SECONDS,
                check=False,
            )
        except subprocess.TimeoutExpired:
            raise InputError(f"was not read within the limit of {limits.STEP_SECONDS} s. {_TRIM}") from None
        if finished.returncode or not reply.exists():
            raise InputError(DAMAGED)
        result = pickle.loads(reply.read_bytes())
    if isinstance(result, Exception):
        raise result
    return result
