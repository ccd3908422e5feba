"""Find the encoding of a text file."""

import io
import json
import re
from itertools import islice

from .date_cells import month_number
from .headers import SPELLINGS

_CODE_PAGES = (
    *("cp1252", "gb18030", "cp932", "cp949", "cp950", "cp1251", "cp1250", "cp1254", "cp1253"),
    *("cp1255", "cp1256", "cp1257", "cp874", "euc_jp", "koi8_r", "cp866", "cp850", "mac_roman"),
)
# GBK's punctuation and its 3,755 commonest characters. A few of them are too few for statistics.
_COMMON_CHINESE = re.compile(rb"(?:[\0-\x7f]|[\xa1\xa3\xb0-\xd7][\xa1-\xfe])*+")
_DOUBT = "the text was guessed to be {!r}. If names are garbled, pass encoding (--encoding)."


def find_encoding(data: bytes) -> tuple[str, str | None]:
    """Go by a byte-order mark or zero bytes, else guess. A guess may come with a warning."""
    head = data[:8192]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if (encoding := json.detect_encoding(head)) not in ("utf-32", "utf-16", "utf-8-sig"):
        if abs(even - odd) > len(head) / 4:  # Digits in UTF-16 have one zero byte each.
            encoding = "utf-16-be" if even > odd else "utf-16-le"
        elif 0 in head.rstrip(b"\0"):
            raise ValueError("the file is binary, not CSV, TSV or an Excel workbook")
        else:
            return ("utf-8", None) if decodes(data, "utf-8") else _guess(data)
    return encoding, None if decodes(data, encoding) else _DOUBT.format(encoding)


def _guess(data: bytes) -> tuple[str, str | None]:
    """A header line is often all the text there is, so known words count before statistics."""
    lines = (line for line in io.BytesIO(data) if not line.isascii())
    text = b"".join(islice(lines, 200))[:20_000]
    pages = [page for page in _CODE_PAGES if decodes(data, page)]
    as_utf8 = text.decode("utf-8", "replace")
    if 2 * as_utf8.count("\ufffd") <= sum(not letter.isascii() for letter in as_utf8):
        pages.insert(0, "utf-8")  # with a few stray bytes
    scores = {page: _known_words(text.decode(page, "ignore")) for page in pages}
    best = [page for page in pages if scores[page] == max(scores.values())]
    page = best[0]
    western = page == "cp1252" and not re.search(rb"[\x80-\xff]{3}", text)
    if page != "utf-8" and (scores[page] or western):
        return page, None
    # Korean has the same bytes as the first three fifths of those characters.
    letters = set(re.findall(rb"[\xb0-\xff].", text))
    korean = len(letters) > 4 and max(letters) < b"\xc9"
    if "gb18030" in best and _COMMON_CHINESE.fullmatch(text) and not korean:
        page = "gb18030"
    elif page != "utf-8":
        from charset_normalizer import from_bytes

        guess = from_bytes(text, cp_isolation=best).best()
        page = guess.encoding if guess else page
    return page, _DOUBT.format(page)


def decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except (UnicodeError, LookupError):
        return False
    return True


def _known_words(text: str) -> int:
    """Count the headers and month names beyond ASCII that the reader knows."""
    words = [word for word in set(re.findall(r"[^\W\d_]+", text)) if not word.isascii()]
    return sum(word.lower() in SPELLINGS or month_number(word) > 0 for word in words)
