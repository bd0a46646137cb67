"""What to offer for a word that is not known. A hint that is followed must never change the meaning of a value."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Mapping

_LONGEST_WORD = 80
_OF_A_DIAMETER = {"diametral", "diametric", "diametrical", "diameter", "diameters", "diam", "dia", "od", "id"}
_OF_A_RADIUS = {"radial", "radius", "radii", "rad"}
_RADIAL_QUANTITIES = {"clearance", "deviation", "offset"}
"""These are always counted on the radius."""
_OTHER_NAMES = {"gap": "clearance", "crevice": "clearance", "play": "clearance", "od": "outer diameter"}
_OPPOSITES = (
    {"inner", "outer"},
    {"min", "max"},
    {"lower", "upper"},
    {"inlet", "outlet"},
    {"a", "b"},
    {"piston", "cylinder"},
    {"test", "reference"},
)


def fold(word: str) -> str:
    """A keyword without its letter case, spaces, hyphens and underscores."""
    return re.sub(r"[\s_-]", "", unicodedata.normalize("NFKC", word).casefold())


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The remedy for a word that is not one of the choices. Hydrogen is near nitrogen, and no slip for it."""
    choices = list(choices)
    if conversion := _conversion(word, choices):
        return conversion[1]
    near = _misspelt(word, choices)
    return f'Did you mean "{near}"?' if near else f"Choose from: {', '.join(choices)}."


def key_hint(key: str, meanings: Mapping[str, str | None]) -> tuple[str | None, str]:
    """The known key or column that an unknown one stands for, if any, and the remedy.

    Only a slip of spelling gets "Did you mean". A name with other words may be another quantity, such as
    shear_modulus beside youngs_modulus, so the reader is told what the known key means.
    """
    if conversion := _conversion(key, list(meanings)):
        return conversion
    if near := _misspelt(key, meanings):
        return near, f'Did you mean "{near}"?'
    sharing_a_word = [name for name in meanings if set(_words(name)) & set(_words(key))]
    similar = _nearest(key, sharing_a_word, cutoff=0.4) or _nearest(key, meanings)
    if similar is None:
        return None, f"Choose from: {', '.join(meanings)}."
    meaning = f" It is {meanings[similar]}" if meanings[similar] else ""
    return None, f'There is "{similar}", which may be another quantity.{meaning} Choose from: {", ".join(meanings)}.'


def _misspelt(word: str, choices: Iterable[str]) -> str | None:
    """The choice of which the word is a slip of spelling."""
    by_lower_case = {choice.casefold(): choice for choice in choices}
    nearest = difflib.get_close_matches(word.casefold()[:_LONGEST_WORD], by_lower_case, n=3)
    return next((by_lower_case[near] for near in nearest if _is_misspelling(word, near)), None)


def _nearest(word: str, choices: Iterable[str], cutoff: float = 0.6) -> str | None:
    matches = difflib.get_close_matches(word.casefold()[:_LONGEST_WORD], choices, n=1, cutoff=cutoff)
    return matches[0] if matches else None


def _words(name: str) -> list[str]:
    """The words of snake_case, camelCase or plain text."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:_LONGEST_WORD])
    return re.findall(r"[^\W_]+", spaced.casefold())


def _alike(one: str, other: str, least: float = 0.75) -> bool:
    return difflib.SequenceMatcher(None, one, other).ratio() >= least


def _is_misspelling(written: str, known: str) -> bool:
    """Whether `written` says nothing that `known` does not."""
    written_words, known_words = _words(written), _words(known)
    differing = set(written_words) ^ set(known_words)
    if any(pair <= differing for pair in _OPPOSITES):
        return False
    is_negated = re.fullmatch(rf"(?:un|not?|non|in){re.escape(fold(known))}", fold(written))
    written_digits, known_digits = (re.findall(r"\d", name) for name in (written, known))
    has_another_number = len(written_digits) == len(known_digits) and written_digits != known_digits
    if is_negated or has_another_number:
        return False
    if _alike("".join(written_words), "".join(known_words), least=0.88):
        return True
    return all(any(_alike(word, other) or other.startswith(word) for other in known_words) for word in written_words)


def _conversion(written: str, choices: list[str]) -> tuple[str, str] | None:
    """The choice that differs from what was written by a factor of two, and how to get from one to the other."""
    words = " ".join(_OTHER_NAMES.get(word, word) for word in _words(written)).split()
    joined = "".join(words)
    on_the_diameter = bool(_OF_A_DIAMETER & set(words)) or "diametr" in joined or "total" in words
    on_the_radius = bool(_OF_A_RADIUS & set(words)) or "radius" in joined or any(_alike(w, "radius") for w in words)
    for choice in sorted(choices, key=lambda choice: -len(set(_words(choice)) & set(words))):
        quantity = (_words(choice) or [""])[-1]
        if quantity not in _RADIAL_QUANTITIES or not (quantity in joined or any(_alike(w, quantity) for w in words)):
            continue
        if on_the_diameter:
            return choice, f'"{choice}" is radial: give half of the diametral value under that name.'
        if on_the_radius:
            return choice, f'Did you mean "{choice}"? It is radial.'
        if not _is_misspelling(written, choice):
            return choice, f'There is "{choice}", which is radial: half of a difference in diameter.'
    if "interference" in joined and "interference" in choices and not _is_misspelling(written, "interference"):
        return "interference", '"interference" is on the diameter: give twice a radial value under that name.'
    diameters = [choice for choice in choices if "diameter" in _words(choice)]
    if on_the_radius and diameters and not any("radius" in _words(choice) for choice in choices):
        as_diameter = [word for word in words if word not in _OF_A_RADIUS and not _alike(word, "radius")] + ["diameter"]
        fitting = [choice for choice in diameters if set(_words(choice)) <= set(as_diameter)]
        if fitting:
            choice = max(fitting, key=len)
            return choice, f'Sizes are diameters here: give twice the radius as "{choice}".'
        return diameters[0], f"Sizes are diameters here: give twice the radius, as one of: {', '.join(diameters)}."
    return None
