"""Names of months, which pandas knows only in the language of the locale."""

from functools import lru_cache

from .names import fold

_MONTHS = (
    "january february march april may june july august september october november december",
    "januar februar märz april mai juni juli august september oktober november dezember",
    "jänner feber mrz april mai juni juli august september oktober november dezember",
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "januari februari maart april mei juni juli augustus september oktober november december",
    "januari februari mrt april maj juni juli augusti september oktober november desember",
    "ocak şubat mart nisan mayıs haziran temmuz ağustos eylül ekim kasım aralık",
    "stycznia lutego marca kwietnia maja czerwca lipca sierpnia września października listopada"
    " grudnia",
    "январь февраль март апрель май июнь июль август сентябрь октябрь ноябрь декабрь",
    "января февраля марта апреля мая июня июля августа сентября октября ноября декабря",
)
_NUMBERS = {
    fold(name): number for names in _MONTHS for number, name in enumerate(names.split(), start=1)
}


@lru_cache(maxsize=1024)
def month_number(word: str) -> int | None:
    """Return 1 to 12 for a month's name or its first three or more letters, else None."""
    start = fold(word)
    found = {number for name, number in _NUMBERS.items() if name.startswith(start)}
    return found.pop() if len(found) == 1 and len(start) >= 3 else None
