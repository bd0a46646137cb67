"""Files as bytes and as text, in whatever encoding they were saved."""

import codecs
import re
from pathlib import Path

from geometries.errors import InputError

_MARKED = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp850", "mac_roman", "cp932", "gbk", "cp949")
_NOTATION = re.compile(r"µ(?=m|Pa|in|rad|g)|μ(?=m|Pa)|°(?=[CF)\]\"])|(?<=[ms])[²³]|(?<=[\d ])±(?=[\d ])|(?<=Pa)·")


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder. Name a file in it.")
        size = path.stat().st_size
        if size <= limit:
            with path.open("rb") as file:
                content = file.read(size or limit + 1)
            if len(content) <= limit:
                return content
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check the name and the folder.") from None
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"{path}: cannot be read ({error}). Check its name, and that no program locks it.") from None
    raise InputError(f"{path}: the file is over the limit of {limit / 1e6:g} MB. Is it the right file?")


def decode(content: bytes) -> str:
    """Text with Unix line ends, from UTF-8, UTF-16 or a code page."""
    encoding = _encoding(content)
    try:
        # A stray byte in UTF-8 becomes a replacement character: harmless in a comment, and refused in a value.
        text = content.decode(encoding, "replace" if encoding.startswith("utf-8") else "strict")
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text:
        raise InputError("this is not a text file, or it is damaged. Save it again as UTF-8.")
    return unix_lines(text)


def unix_lines(text: str) -> str:
    """With Unix line ends, and without the marks that some editors put at the start and the end of a file."""
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")


def _encoding(content: bytes) -> str:
    for mark, name in _MARKED:
        if content.startswith(mark):
            return name
    head = content[:2000]
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return _code_page(content)
    return "utf-8"


def _code_page(content: bytes) -> str:
    """The code page in which the units make sense; between equals, the one in which the words do.

    A wrong choice can misspell a name. It cannot change a value, since digits are ASCII in all of them and a
    garbled unit is refused.
    """
    from charset_normalizer import from_bytes

    sample = b"\n".join(re.findall(rb"^.*[\x80-\xff].*$", content[:100_000], re.MULTILINE))
    scores = {page: len(_NOTATION.findall(sample.decode(page, "replace"))) for page in _CODE_PAGES}
    if len(_NOTATION.findall(sample.decode("utf-8", "replace"))) >= max(1, *scores.values()):
        return "utf-8"  # with a stray byte
    best = [page for page in _CODE_PAGES if scores[page] == max(scores.values())]
    if "cp932" in best and _is_japanese(sample):
        return "cp932"
    # Western text has accented letters among plain ones; whole words of them mean another script.
    if "cp1252" in best and not re.search(rb"[\xc0-\xff]{4}|[\x81\x8d\x8f\x90\x9d]", sample):
        return "cp1252"
    guess = from_bytes(sample, cp_isolation=best).best()
    if guess is None:
        return best[0]
    # Chinese that is read as Korean comes out as Hangul mixed with Chinese characters, which Korean seldom is.
    is_chinese = guess.encoding == "cp949" and re.search("[\u4e00-\u9fff]", str(guess))
    return "gbk" if is_chinese else guess.encoding


def _is_japanese(sample: bytes) -> bool:
    """Whether Shift-JIS makes words of it. Western quotation marks and dashes give only single characters."""
    text = sample.decode("cp932", "replace")
    in_words = sum(map(len, re.findall("[\u3000-\u30ff\u4e00-\u9fff]{2,}", text)))
    starts_like_shift_jis = re.search(rb"(?<![\x80-\xff])[\x81-\x9f]", sample)
    return bool(starts_like_shift_jis) and "\ufffd" not in text and in_words > len(re.findall(r"[^\0-\x7f]", text)) / 2
