"""What a column's header says it holds, in the main market languages."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from lppls_core.cautions import LOGARITHM

from .numbers import cell_text, sample_values


class Role(IntEnum):
    """The content of a column. The four kinds of price come first, best first."""

    ADJUSTED = 1
    CLOSE = 2
    LAST = 3
    PRICE = 4
    NOT_PRICE = 5
    DATE = 6
    TIME = 7
    YEAR = 8
    QUARTER = 9
    MONTH = 10
    DAY = 11
    SYMBOL = 12
    UNKNOWN = 13


DATE_ROLES = (Role.DATE, Role.TIME, Role.YEAR, Role.QUARTER, Role.MONTH, Role.DAY)

# Case, accents, spaces and punctuation do not count when a header is compared with these.
_VOCABULARY = {
    Role.ADJUSTED: """adj close, adjusted close, close adj, close adjusted, adjusted,
        adjusted closing, split adjusted close, adj last, close qfq, close hfq, adj nav,
        bereinigter schlusskurs, schlusskurs bereinigt, schluss bereinigt, adj schluss,
        ber schluss, clôture ajustée, cours de clôture ajusté, cours ajusté, cierre ajustado,
        cierre ajus, precio de cierre ajustado, fechamento ajustado, fech ajustado,
        chiusura aggiustata, chiusura rettificata, aangepaste slotkoers, düzeltilmiş kapanış,
        скорректированная цена закрытия, скорр закрытие, 复权收盘价, 前复权收盘价, 后复权收盘价,
        收盘价前复权, 收盘价后复权, 复权价, 调整后收盘价, 調整後收盤價, 還原收盤價, 經調整收市價,
        調整後終値, 終値調整値, 調整後終値円, 수정종가, 수정주가, giá điều chỉnh""",
    Role.CLOSE: """close, closing, close/last, official close, px close, clsprc, clspric, prccd,
        prccm, schluss, schlusskurs, schlussstand, clôture, cours de clôture, fermeture, cierre,
        precio de cierre, fechamento, preço de fechamento, fecho, chiusura, prezzo di chiusura,
        slot, slotkoers, stängningskurs, slutkurs, sluttkurs, lukkekurs, päätöskurssi,
        zamknięcie, kurs zamknięcia, kapanış, kapanış fiyatı, закрытие, цена закрытия, κλείσιμο,
        收盘, 收盘价, 收盘点位, 收盘指数, 收盤, 收盤價, 收盤指數, 收市, 收市價, 終値, 종가,
        إغلاق, الإغلاق, سعر الإغلاق, שער נעילה, penutupan, đóng cửa, giá đóng cửa, ราคาปิด""",
    Role.LAST: """last, px last, last trade, last traded, last sale, ltp, trdprc 1, zuletzt,
        letzter, letzter kurs, dernier, dernier cours, último, último precio, último preço,
        laatste, senaste, ostatnio, şimdi, son, terakhir, lần cuối, последняя, 最新价, 현재가""",
    Role.PRICE: """price, prices, value, index value, index level, level, nav, rate, obs value,
        settle, settlement, prc, dlyprc, mthprc, kurs, preis, wert, cours, prix, valeur, precio,
        valor, preço, cotação, cotización, prezzo, koers, cena, fiyat, цена, курс, значение, 价格,
        價格, 单位净值, 価格, 株価, 基準価額, 가격""",
    Role.NOT_PRICE: """open, opening, high, low, volume, vol, turnover, change, chg,
        return, returns, dividend, dividends, splits, market cap, bid, ask, vwap, trades, ret, retx,
        shrout, bidlo, askhi, opnprc, hiprc, loprc,
        eröffnung, erster, hoch, tief, volumen, umsatz, stücke, ouverture,
        plus haut, plus bas, apertura, abertura, máximo, máxima, mínimo, mínima, massimo, minimo,
        otwarcie, najwyższy, najniższy, wolumen, açılış, yüksek, düşük, hacim, открытие, откр,
        макс, мин, объём, 开盘, 开盘价, 最高, 最高价, 最低, 最低价, 前收盘, 成交量,
        成交额, 涨跌幅, 開盤價, 最高價, 最低價, 始値, 高値, 安値, 出来高, 시가, 고가, 저가,
        거래량""",
    Role.DATE: """date, dates, trade date, trading date, trading day, price date, exchange date,
        observation date, effective date, as of date, datetime, time period, period, dtyyyymmdd,
        trddt, datum, handelstag, data, fecha, dato, päivämäärä, séance, tarih, tanggal, ngày, дата,
        ημερομηνία, 日期, 交易日期, 交易日, 净值日期, 日付, 日時, 年月日, 일자, 날짜, تاريخ,
        التاريخ, תאריך, วันที่""",
    Role.TIME: """time, timestamp, unix, unix time, unix timestamp, epoch, ts, open time,
        time open, snapped at, local time, gmt time, hour, zeit, uhrzeit, heure, hora, ora, tijd,
        czas, saat, время, 时间, 交易时间, 時間, 時刻, 시간""",
    Role.YEAR: "year, yr, jahr, année, año, anno, jaar, rok, yıl, год, 年, 年份, 연도",
    Role.QUARTER: "quarter, qtr, yyyyq, quartal, trimestre, kwartaal, квартал, 季度, 四半期, 분기",
    Role.MONTH: "month, monat, mois, mes, mese, maand, miesiąc, месяц, 月, 月份, 年月, 월",
    Role.DAY: "day, tag, jour, día, giorno, dag, dzień, день, 日, 일",
    Role.SYMBOL: """symbol, ticker, ticker symbol, code, ts code, stock code, isin, wkn, ric,
        secid, stkcd, permno, gvkey, instrument, security, pair, símbolo, symbole, código, тикер,
        代码, 股票代码, 证券代码, 指数代码, 證券代號, コード, 銘柄コード, 종목코드""",
}
# Words that leave a price's meaning as it is: "Close Price USD" is a close.
_FILLER = re.compile(r"price|value|index|daily|usd|eur|gbp|jpy|cny|inr|brl|chf")
# Words that take it away: "Prev Close" and "Close Time" are not closes.
_SPOILER = re.compile(
    r"prev\w*|pre|prior|yesterday|lag|next|anterior|veille|vortag|precedente|time|date|change|chg"
    r"|pct|percent|returns?|log|diff|ratio|factor|open|high|low|volume|vol|qty|average|avg"
)
_NUMBERING = re.compile(r"^\d\w?\. |\.\d$")  # "4. close", and pandas' "Close.1"
_MISSING = re.compile(r"(?i)#?n/?an?|null|\W+")
_FLAG = re.compile(r"\b(flag|status|(foot)?note|comment|remark)s?\b")
_OTHER_SCRIPT = "[\u0370-\u1dff\u2e80-\ud7ff]"
_SEAM = re.compile(
    f"(?<=[a-z])(?=[A-Z])|(?<=[a-zA-Z])(?={_OTHER_SCRIPT})|(?<={_OTHER_SCRIPT})(?=[a-zA-Z])"
)


def visible(text: str) -> str:
    """Return the text as it looks in print: on one line, without invisible characters."""
    line = " ".join(text.split())
    return line if line.isprintable() else "".join(filter(str.isprintable, line))


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Return the visible text in lower case, without accents."""
    letters = unicodedata.normalize("NFKD", visible(text).casefold().replace("ı", "i"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _words(text: str) -> list[str]:
    """Split at spaces, punctuation, the humps of "adjClose" and the seam of "收盘Close"."""
    return re.findall(r"[^\W_]+", fold(_SEAM.sub(" ", text)))


_ROLES = {
    "".join(_words(name)): role for role, names in _VOCABULARY.items() for name in names.split(",")
}
_PRICE_WORDS = {word for role in Role if role <= Role.LAST for word in _words(_VOCABULARY[role])}
SPELLINGS = set(re.findall(r"\w+", " ".join(_VOCABULARY.values())))  # with their accents


@lru_cache(maxsize=4096)
def describe(header: str) -> tuple[Role, bool]:
    """Give the role of a header such as "<CLOSE>", "5. adjusted close" or "AAPL.Close".

    The second result is False if the header has further words, which are usually a ticker.
    """
    header = _NUMBERING.sub("", header[:200])
    if re.search(r"(?<!\d)(?<!\d )%", header):  # as in "Change %", but not in "Rice 5%"
        return Role.NOT_PRICE, "".join(_words(header)) in _ROLES
    words = _words(header)
    without_unit = _words(re.sub(r"[(\[（].*?[)\]）]", " ", header))
    spoiled = any(_SPOILER.fullmatch(word) for word in words if word not in without_unit)
    if role := _look_up(words) or _look_up(without_unit):
        return (Role.NOT_PRICE if spoiled and role <= Role.PRICE else role), True
    for cut in range(1, len(words)):  # The same thing may be said in two languages.
        if (role := _ROLES.get("".join(words[:cut]))) and role == _ROLES.get("".join(words[cut:])):
            return role, True
    return min(_roles_of_ends(words), default=Role.UNKNOWN), False


def _look_up(words: list[str]) -> Role | None:
    """Find the words in the vocabulary, as they are or else without fillers."""
    kept = [word for word in words if not _FILLER.fullmatch(word)]
    return _ROLES.get("".join(words)) or _ROLES.get("".join(kept))


def _roles_of_ends(words: list[str]) -> Iterator[Role]:
    """Find the names of fields at either end of a longer header."""
    for cut in range(1, len(words)):
        for name, rest in ((words[:cut], words[cut:]), (words[cut:], words[:cut])):
            role = _ROLES.get(key := "".join(name), Role.UNKNOWN)
            if role <= Role.NOT_PRICE and any(map(_SPOILER.fullmatch, rest)):
                yield Role.NOT_PRICE
            # Words such as "last", "rate" and "value" are too common to count as a part.
            elif role <= Role.CLOSE or role == Role.NOT_PRICE or key == "price":
                yield role


def role_of(header: str) -> Role:
    """Return the role alone; see `describe`."""
    return describe(header)[0]


@lru_cache(maxsize=4096)
def split_field(header: str, field_first: bool) -> tuple[str, str]:
    """Split "ZORB_Adj Close" into its ticker and field. The ticker is empty if it has none."""
    cuts = [] if _is_field(header) else list(re.finditer(r"[\W_]+|(?<=[a-z])(?=[A-Z])", header))
    for cut in cuts[::-1] if field_first else cuts:  # The longest field comes first.
        left, right = header[: cut.start()], header[cut.end() :]
        ticker, field = (right, left) if field_first else (left, right)
        if _is_field(field):
            return ticker.strip("()'\" "), field
    return "", header


def _is_field(header: str) -> bool:
    return (_look_up(_words(_NUMBERING.sub("", header))) or Role.UNKNOWN) <= Role.NOT_PRICE


def is_logarithm(header: str) -> bool:
    """Say whether a header is like "log_price", "ln(close)" or "LogP", but not "log_return"."""
    rest, found = LOGARITHM.subn("", " ".join(_words(header)))
    return found > 0 and not any(map(_SPOILER.fullmatch, rest.split()))


@dataclass(frozen=True, eq=False)
class Column:
    """A column's place (from 0), header, text in other header rows, and a sample of its cells.

    `stacked` has all the words of a header that is written over several rows.
    """

    position: int
    name: str
    tags: tuple[str, ...] = ()
    held: Any = ()  # the sample: texts, or a frame's own values, whose numbers are in an array
    stacked: str = ""
    ticker: str = ""  # of the asset whose field this is, if the table has several

    @cached_property
    def cells(self) -> Sequence[str]:
        """The sample as text."""
        return tuple(map(cell_text, self.held))

    @cached_property
    def values(self) -> np.ndarray:
        """The sample as numbers, with NaN for other cells."""
        return self.held if isinstance(self.held, np.ndarray) else sample_values(self.cells)

    @cached_property
    def sample(self) -> list[str]:
        """The sampled cells that are not empty."""
        return list(filter(None, self.cells))

    @cached_property
    def is_blank(self) -> bool:
        """Whether the sample has only marks of a missing value."""
        return all(not text or _MISSING.fullmatch(text) for text in map(cell_text, self.held))

    @cached_property
    def is_whole(self) -> bool:
        """Whether no number in the sample has a fraction, or a mark that may be read as one."""
        if isinstance(self.held, np.ndarray):
            return not (self.held > np.floor(self.held)).any()
        return not any(re.search(r"[.,]\d*[1-9]", cell) for cell in self.sample)

    @property
    def is_flag(self) -> bool:
        """Whether the header is like that of a remark on each row."""
        return bool(_FLAG.search(" ".join(_words(self.name))))

    @property
    def is_named_date(self) -> bool:
        """Whether one of its headers is that of a date, a part of one or a time."""
        return any(role_of(name) in DATE_ROLES for name in (self.name, *self.tags))

    @cached_property
    def is_field(self) -> bool:
        """Whether the whole header names a field of an asset, such as its close or its volume."""
        return self.role <= Role.NOT_PRICE and describe(self.name)[1]

    @cached_property
    def role(self) -> Role:
        """What the header says the column holds."""
        return role_of(self.name)

    @cached_property
    def label(self) -> str:
        """The column as reports and messages name it."""
        return self.stacked or self.name or f"column {self.position + 1} (no header)"

    @property
    def asset(self) -> set[str]:
        """The header's words that name no price, such as the ticker in "Close (AAPL)"."""
        words = _words(_NUMBERING.sub("", self.name))
        spare = {word for word in words if word not in _PRICE_WORDS and not _FILLER.fullmatch(word)}
        return set() if "".join(words) in _ROLES else spare

    @cached_property
    def is_signed(self) -> bool:
        """Whether this is CRSP's price, where a minus only marks an average of bid and ask."""
        return fold(self.name) in ("prc", "altprc", "dlyprc", "mthprc")


def distinct_names(columns: Sequence[Column], names: Sequence[str] = ()) -> list[str]:
    """Give the columns' labels, or these names, so that each finds just one of them."""
    names = names or [c.label for c in columns]
    counts = Counter(names)
    pairs = zip(columns, names, strict=True)
    return [f"{name} (column {c.position + 1})" if counts[name] > 1 else name for c, name in pairs]
