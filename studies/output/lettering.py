"""A user's text in figures."""


def literal(text: str) -> str:
    """A user's text, which matplotlib must take neither for mathematics nor for a hidden label."""
    text = "".join(letter if letter.isprintable() or letter == "\n" else " " for letter in text).replace("$", r"\$")
    return " " + text if text.startswith("_") else text
