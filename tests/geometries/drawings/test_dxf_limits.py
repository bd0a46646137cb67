"""Large and damaged DXF files."""

import random

import numpy as np

from geometries.drawings import limits, sheet, sources
from geometries.errors import InputError
from tests.geometries.drawings.drafting import (
    CYLINDER,
    TUBE,
    add_lines,
    assert_is,
    dxf_of,
    new_dxf,
    placed,
)
from tests.geometries.drawings.dxf_reading import read, refused


def test_a_file_is_parsed_once_whatever_the_radius():
    content = dxf_of(placed(CYLINDER, shift=123j))
    read(content)
    before = sources.open_source.cache_info().misses, sheet.find_outlines.cache_info().misses
    for radius in np.linspace(4.9999e-3, 5.0001e-3, 5):
        assert_is(read(bytes(bytearray(content)), radius=float(radius)), CYLINDER)
    assert (sources.open_source.cache_info().misses, sheet.find_outlines.cache_info().misses) == before


def test_blocks_that_multiply_or_hold_themselves_are_refused_unexpanded():
    document, space = new_dxf()
    add_lines(document.blocks.new("0"), TUBE)
    for level in range(1, 15):
        block = document.blocks.new(str(level))
        for _ in range(10):
            block.add_blockref(str(level - 1), (0, 0))
    insert = space.add_blockref("14", (0, 0))
    assert f"over {limits.DXF_CURVES} lines" in refused(document)
    insert.dxf.name = "0"
    insert.grid((30_000, 30_000), (50, 50))
    assert f"over {limits.DXF_CURVES} lines" in refused(document)
    document.blocks.get("0").add_blockref("1", (0, 0))
    assert "inside itself" in refused(document)
    insert.dxf.name = "absent"
    assert "does not hold it" in refused(document)


def test_oversized_files_are_refused_before_parsing():
    start = b"0\nSECTION\n2\nENTITIES\n"
    assert "50000 entities" in refused(start + b"0\nLINE\n" * 60_000)
    assert "200000 points" in refused(start + b"0\nLWPOLYLINE\n" + b"10\n1.5\n20\n2.5\n" * 210_000)
    assert "20 MB" in refused(start + b" " * limits.DRAWING_BYTES)


def test_a_damaged_file_is_refused_or_read_and_nothing_is_printed(capfd):
    good = dxf_of(CYLINDER)
    assert "is empty" in refused(b"")
    assert "DWG" in refused(b"AC1032\0\0\0")
    assert "neither a DXF nor a STEP" in refused(b"%PDF-1.7")
    assert "cut short" in refused(good[: len(good) // 2])
    assert "holds no lines" in refused(new_dxf()[0])
    for number in (b"nan", b"1e300", b"sixteen"):
        assert "damaged" in refused(good.replace(b"\n16.0\n", b"\n" + number + b"\n"))
    lines, chance = good.split(b"\n"), random.Random(1)
    for _ in range(30):
        spoilt = list(lines)
        spoilt[chance.randrange(len(lines))] = chance.choice([b"", b"0", b"-1", b"x", b"\xff\0", b"1\n2"])
        try:
            assert len(read(b"\n".join(spoilt)).loop) >= 3
        except InputError as error:
            assert "part.dxf" in str(error)
    assert capfd.readouterr() == ("", "")
