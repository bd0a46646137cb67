"""A user's text in figures and PDF files, with letters that the usual font lacks taken from the system's fonts."""

import io
import textwrap
import unicodedata
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

USUAL_FONT = "DejaVu Sans"
"""Matplotlib's own, which has Greek, Cyrillic and superscripts on every system, and no Chinese, Japanese or Korean."""

_FAVOURITES = {
    "HANGUL": ("Noto Sans CJK KR", "Noto Sans KR", "Malgun Gothic", "Apple SD Gothic Neo", "NanumGothic"),
    "HIRAGANA": ("Noto Sans CJK JP", "Noto Sans JP", "Yu Gothic", "Meiryo", "Hiragino Sans", "IPAexGothic"),
    "CJK": ("Noto Sans CJK SC", "Noto Sans SC", "Microsoft YaHei", "PingFang SC", "WenQuanYi Zen Hei"),
}
_FAVOURITES["KATAKANA"] = _FAVOURITES["HIRAGANA"]
_EM = 1000
_NO_EMBEDDING = 2
"""The bit of a font's licence flags that keeps it out of documents."""


class MissingFontWarning(UserWarning):
    """No font of the system has some letters of a name."""


def literal(text: str) -> str:
    """A user's text, which matplotlib must take neither for mathematics nor for a hidden label."""
    text = "".join(letter if letter.isprintable() or letter == "\n" else " " for letter in text).replace("$", r"\$")
    return " " + text if text.startswith("_") else text


def wrap(text: str, letters: int) -> str:
    """In lines as wide as so many Latin letters. Chinese, Japanese and Korean ones are twice as wide."""
    wide = sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)
    return textwrap.fill(text, round(letters * len(text) / (len(text) + wide))) if text else ""


def usual_font_file(name: str = "DejaVuSans") -> Path:
    import matplotlib

    return Path(matplotlib.get_data_path()) / "fonts" / "ttf" / f"{name}.ttf"


def _font(path: Any) -> Any:
    from matplotlib.font_manager import get_font

    return get_font(path)


def unusual_letters(text: str, font: str = "DejaVuSans") -> str:
    """Those that one of the usual fonts lacks, each once."""
    beyond_latin = sorted(letter for letter in set(text) if letter > "\xff" and letter.isprintable())
    if not beyond_latin:
        return ""
    usual = _font(usual_font_file(font))
    return "".join(letter for letter in beyond_latin if not usual.get_char_index(ord(letter)))


def system_families() -> list[str]:
    """With the fonts that were installed after matplotlib made its list."""
    from matplotlib import font_manager

    manager = font_manager.fontManager
    for path in sorted(set(font_manager.findSystemFonts()) - {str(entry.fname) for entry in manager.ttflist}):
        try:
            manager.addfont(path)
        except (OSError, RuntimeError, NotImplementedError, ValueError):  # a damaged font, or one of bitmaps
            continue
    return sorted({entry.name for entry in manager.ttflist if "last resort" not in entry.name.lower()})


def _font_of(family: str) -> Any:
    from matplotlib.font_manager import FontProperties, findfont

    return _font(findfont(FontProperties(family=[family]), fallback_to_default=False))


def _letters_in(family: str, letters: Iterable[str]) -> list[str]:
    try:
        font = _font_of(family)
    except (OSError, RuntimeError, ValueError):
        return []
    if not font.scalable or (font.get_sfnt_table("OS/2") or {}).get("fsType", 0) & 0xF == _NO_EMBEDDING:
        return []
    return [letter for letter in letters if font.get_char_index(ord(letter))]


def families_for(letters: str) -> dict[str, str]:
    """A family of the system for each letter that has one. Warns of the others.

    Han characters differ a little between the languages, so any kana or hangul among them chooses the font.
    """
    if not letters:
        return {}
    scripts = {unicodedata.name(letter, "?").split()[0] for letter in letters}
    favourites = [
        name for script in ("HANGUL", "HIRAGANA", "KATAKANA") if script in scripts for name in _FAVOURITES[script]
    ]
    favourites += _FAVOURITES["CJK"]
    installed = system_families()
    candidates = [name for name in favourites if name in installed]
    candidates += sorted(
        installed, key=lambda name: (not any(word in name for word in ("Sans", "Gothic", "Hei")), name)
    )
    found: dict[str, str] = {}
    for family in candidates:
        wanted = [letter for letter in letters if letter not in found]
        if not wanted:
            break
        found |= dict.fromkeys(_letters_in(family, wanted), family)
    if missing := [letter for letter in letters if letter not in found]:
        warnings.warn(MissingFontWarning(missing_font(missing)), stacklevel=2)
    return found


def missing_font(letters: Iterable[str]) -> str:
    codes = [f"{letter} (U+{ord(letter):04X})" for letter in letters]
    listed = ", ".join(codes[:3]) + (f" and {len(codes) - 3} more" if len(codes) > 3 else "")
    return (
        f"No installed font has {listed}, so figures and PDF files show empty boxes in their place. "
        "Install a font that has them, such as Noto Sans CJK, or write the name in Latin letters."
    )


def borrow_letters(figure: Any) -> bool:
    """Give each text of a matplotlib figure the fonts that it needs. Returns whether any needed one."""
    from matplotlib.text import Text

    texts = [text for text in figure.findobj(Text) if unusual_letters(text.get_text())]
    families = families_for(unusual_letters("".join(text.get_text() for text in texts)))
    for text in texts:
        text.set_fontfamily([USUAL_FONT, *dict.fromkeys(families.values())])
    return bool(families)


def truetype_of(families: Mapping[str, str], name: str) -> bytes:
    """A TrueType font of just these letters, each from its family.

    reportlab embeds TrueType outlines alone, and most systems' Chinese, Japanese and Korean fonts have PostScript ones.
    """
    from fontTools.fontBuilder import FontBuilder
    from fontTools.pens.ttGlyphPen import TTGlyphPen

    glyphs, metrics, names = {".notdef": TTGlyphPen(None).glyph()}, {".notdef": (_EM // 2, 0)}, {}
    for letter, family in families.items():
        glyph = names[ord(letter)] = f"u{ord(letter):05X}"
        glyphs[glyph], advance = _glyph(_font_of(family), letter)
        metrics[glyph] = (advance, min((x for x, _ in glyphs[glyph].coordinates), default=0))
    builder = FontBuilder(_EM, isTTF=True)
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap(names)
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics(metrics)
    builder.setupHorizontalHeader(ascent=880, descent=-120)
    builder.setupNameTable({"familyName": name, "styleName": "Regular", "psName": name, "fullName": name})
    builder.setupOS2(fsType=0)
    builder.setupPost()
    content = io.BytesIO()
    builder.save(content)
    return content.getvalue()


def _glyph(font: Any, letter: str) -> tuple[Any, int]:
    """A letter's outline in quadratic curves, and its width."""
    from fontTools.pens.cu2quPen import Cu2QuPen
    from fontTools.pens.ttGlyphPen import TTGlyphPen
    from matplotlib.path import Path as Outline

    font.set_size(_EM, 72)
    advance = font.load_char(ord(letter)).linearHoriAdvance / 65536
    glyph = TTGlyphPen(None)
    pen = Cu2QuPen(glyph, max_err=1.0)
    steps = {
        Outline.MOVETO: pen.moveTo,
        Outline.LINETO: pen.lineTo,
        Outline.CURVE3: pen.qCurveTo,
        Outline.CURVE4: pen.curveTo,
    }
    for values, code in Outline(*font.get_path()).iter_segments(simplify=False):
        if code == Outline.CLOSEPOLY:
            pen.closePath()
        else:
            steps[code](*map(tuple, values.reshape(-1, 2).tolist()))
    return glyph.glyph(), round(advance)
