"""Shorten the names of series for a table or a picture, and keep them distinct."""

import os
import unicodedata
from collections import Counter
from collections.abc import Iterable
from typing import Any


def width(text: str) -> int:
    """The columns that a text takes in a terminal: two for a Chinese sign, none for an accent."""
    wide = sum(unicodedata.east_asian_width(sign) in "WF" for sign in text)
    return len(text) + wide - sum(bool(unicodedata.combining(sign)) for sign in text)


def first_few(names: Iterable[Any], most: int = 5) -> str:
    """Such as "a, b, c and 12 more"."""
    texts = [str(name) for name in names]
    if len(texts) > most + 1:
        texts[most:] = [f"{len(texts) - most:,} more"]
    return " and ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))


def short_names(names: Iterable[Any], most: int) -> list[str]:
    """Each name on one line of at most so many columns. No two come out alike."""
    whole = [" ".join(str(name).split()) for name in names]
    short = [_ends(name, most) for name in whole]
    for clash in [name for name, count in Counter(short).items() if count > 1]:
        alike = [k for k, name in enumerate(short) if name == clash]
        # They differ in the part that was cut, so show them from the word at which they part.
        shared = os.path.commonprefix([whole[k] for k in alike])  # noqa: RUF071 (no paths)
        word = max(shared.rfind(" ") + 1, len(shared) - most // 4)
        for k in alike:
            if width(whole[k]) > most:
                opening = _start(whole[k], most // 3)
                short[k] = _start(f"{opening}…{whole[k][word:]}", most - 1) + "…"
    counts = Counter(short)
    return [
        name if counts[name] == 1 else _start(name, most - len(f" #{k}")) + f" #{k}"
        for k, name in enumerate(short, 1)
    ]


def _start(text: str, most: int) -> str:
    text = text[: max(most, 0)]
    while text and width(text) > most:
        text = text[:-1]
    return text


def _ends(name: str, most: int) -> str:
    """The name without its middle, if it is too long."""
    if width(name) <= most:
        return name
    opening = _start(name, most * 3 // 5)
    ending = _start(name[::-1], most - width(opening) - 1)[::-1]
    return f"{opening}…{ending}"
