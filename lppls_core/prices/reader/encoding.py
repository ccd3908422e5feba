"""Find the encoding of a text file."""

import codecs
import re

from .errors import Undecided, option
from .months import month_number
from .names import is_known_word

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = (
    *("cp1252", "gb18030", "cp932", "cp949", "cp950", "cp1251", "cp1250", "cp1254", "cp1253"),
    *("cp1255", "cp1256", "cp1257", "cp874", "euc_jp", "koi8_r", "cp866", "cp850", "mac_roman"),
)
_SAMPLE_BYTES = 8192


def find_encoding(data: bytes, given: str | None) -> str:
    """Return the encoding that was given, or else the one the bytes show, if it decodes them."""
    marked = (name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark))
    encoding = given or next(marked, None) or _unmarked(data)
    if not _decodes(data, encoding):
        raise Undecided(f"the file is not valid {encoding!r} text", option("encoding"))
    return encoding


def _unmarked(data: bytes) -> str:
    head = data[:_SAMPLE_BYTES]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 4:  # Digits in UTF-16 have one zero byte each.
        return "utf-16-be" if even > odd else "utf-16-le"
    if 0 in head.rstrip(b"\0"):
        raise ValueError("the file is binary, not CSV, TSV or an Excel workbook")
    return "utf-8" if _decodes(data, "utf-8") else _code_page(data)


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except (UnicodeError, LookupError):
        return False
    return True


def _code_page(data: bytes) -> str:
    """Take the code page that spells known headers; let charset-normalizer break a tie.

    A header line is often all the text there is, too little for statistics alone.
    """
    head = data[:_SAMPLE_BYTES]
    scores = {
        page: _known_words(head.decode(page, "ignore"))
        for page in _CODE_PAGES
        if _decodes(data, page)
    }
    best = [page for page, score in scores.items() if score == max(scores.values())]
    western = best[0] == "cp1252" and not re.search(rb"[\x80-\xff]{3}", head)
    if western or scores[best[0]] > 0:
        return best[0]

    from charset_normalizer import from_bytes

    text = b"\n".join(line for line in head.splitlines()[:-1] if not line.isascii())
    guess = from_bytes(text, cp_isolation=best).best()
    return guess.encoding if guess else best[0]


def _known_words(text: str) -> int:
    """Count the headers and month names beyond ASCII that the reader knows."""
    words = [word for word in set(re.findall(r"[^\W\d_]+", text)) if not word.isascii()]
    return sum(is_known_word(word) or month_number(word) is not None for word in words)
