"""Find the encoding of a text file."""

import json
import re

from .date_cells import month_number
from .headers import SPELLINGS

_CODE_PAGES = (
    *("cp1252", "gb18030", "cp932", "cp949", "cp950", "cp1251", "cp1250", "cp1254", "cp1253"),
    *("cp1255", "cp1256", "cp1257", "cp874", "euc_jp", "koi8_r", "cp866", "cp850", "mac_roman"),
)


def find_encoding(data: bytes) -> str:
    """Go by a byte-order mark or zero bytes, else take the code page that spells known words."""
    head = data[:8192]
    if (marked := json.detect_encoding(head)) in ("utf-32", "utf-16", "utf-8-sig"):
        return marked
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 4:  # Digits in UTF-16 have one zero byte each.
        return "utf-16-be" if even > odd else "utf-16-le"
    if 0 in head.rstrip(b"\0"):
        raise ValueError("the file is binary, not CSV, TSV or an Excel workbook")
    if decodes(data, "utf-8"):
        return "utf-8"

    # A header line is often all the text there is, so statistics only break a tie.
    pages = [page for page in _CODE_PAGES if decodes(data, page)]
    scores = {page: _known_words(head.decode(page, "ignore")) for page in pages}
    best = [page for page in pages if scores[page] == max(scores.values())]
    if scores[best[0]] or (best[0] == "cp1252" and not re.search(rb"[\x80-\xff]{3}", head)):
        return best[0]
    from charset_normalizer import from_bytes

    text = b"\n".join(line for line in head.splitlines()[:-1] if not line.isascii())
    guess = from_bytes(text, cp_isolation=best).best()
    return guess.encoding if text and guess else best[0]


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
