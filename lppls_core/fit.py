"""The LPPLS fit of one window."""

import warnings
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from .clock import Clock
from .model import lppls
from .prices.dates import Label, as_label, label_text
from .prices.series import as_prices, split_at
from .protocol import CLOCKS, FEWEST_ROWS, SCALES, Protocol, as_protocol
from .scan import Sample, fit_all, reach, take_sample
from .window_fits import PARAMETERS, WindowFits


@dataclass(frozen=True)
class Fit:
    """The least-squares LPPLS fit on [t1, t2].

    ``tc`` is a date, and ``lead`` is tc − t2 on the protocol's clock, so the curve on the fitted
    scale is ``lppls(t - t2, lead, m, omega, A, B, C1, C2)``. ``on_bound`` names the parameters
    that ended on a search bound, and ``valid`` says whether the fit passes the protocol's filter.
    """

    t1: Label
    t2: Label
    tc: Label
    lead: float
    m: float
    omega: float
    A: float
    B: float
    C1: float
    C2: float
    rss: float
    n: int
    converged: bool
    valid: bool
    on_bound: tuple[str, ...]
    protocol: Protocol = field(repr=False)
    prices: pd.Series = field(repr=False, compare=False)
    clock: Clock = field(repr=False, compare=False)

    @property
    def rise(self) -> float:
        """The price's relative change from t1 to t2."""
        return float(self.prices.iloc[-1] / self.prices.iloc[0] - 1)

    @property
    def kind(self) -> str:
        """``"positive"`` for a rise towards tc (m·B < 0), and else ``"negative"``."""
        return "negative" if self.m * self.B > 0 else "positive"

    @property
    def shape(self) -> str:
        """`kind`, or ``"unclear"`` if the prices moved the other way from t1 to t2."""
        return self.kind if (self.rise > 0) == (self.kind == "positive") else "unclear"

    @property
    def residuals(self) -> pd.Series:
        """Data minus fit in the window, on the fitted scale. Their squares sum to ``rss``."""
        values = self.protocol.from_prices(self.prices.to_numpy()) - self._curve(self.prices.index)
        return pd.Series(
            values, self.prices.index, name=f"residual of {SCALES[self.protocol.scale]}"
        )

    def predict(self, when: Any = None) -> pd.Series:
        """The model's price at one or many dates, by default the window's own.

        After t2 this continues the curve, which is not a tested forecast. The model ends at tc:
        later dates get the curve's mirror image, and a warning.
        """
        index = self.prices.index
        if when is not None:
            dates = when if pd.api.types.is_list_like(when) else [when]
            index = pd.Index([as_label(date, index, "when") for date in dates])
        if len(index) and index.max() > max(self.tc, self.t2):
            warnings.warn(
                f"The model ends at tc = {label_text(self.tc)}. Later values only mirror the "
                "curve, and predict nothing.",
                stacklevel=2,
            )
        return np.exp(self.log_prices(index)).rename("LPPLS price")

    def log_prices(self, dates: pd.Index) -> pd.Series:
        """The formula's ln P at these dates, on either side of tc."""
        values = self.protocol.to_log_prices(self._curve(dates)) if len(dates) else np.empty(0)
        return pd.Series(values, dates)

    def _curve(self, index: pd.Index) -> np.ndarray:
        return lppls(self.clock.time(index), self.lead, *(getattr(self, p) for p in PARAMETERS))


def fit_of(sample: Sample, fits: WindowFits, k: int, protocol: Protocol) -> Fit:
    """Window k of a scan, as a `Fit`."""
    from .engine.search import m_bounds

    value = {name: array[k].item() for name, array in vars(fits).items() if name != "chi2_np"}
    dt = np.array([value.pop("dt")])
    edges = {
        "tc": (value["lead"], np.concatenate(protocol.lead_bounds(dt))),
        "m": (value["m"], np.array(m_bounds(protocol.m))),
        "omega": (value["omega"], np.array(protocol.omega)),
    }
    return Fit(
        t1=sample.clock.starts(dt)[0],
        t2=sample.clock.t2,
        tc=sample.clock.labels([value["lead"]])[0],
        on_bound=tuple(
            name for name, (x, ends) in edges.items() if np.isclose(x, ends, 1e-9).any()
        ),
        protocol=protocol,
        prices=sample.prices.iloc[-value["n"] :],
        clock=sample.clock,
        **value,
    )


def fit_window(
    prices: Any, t1: Any = None, t2: Any = None, protocol: Protocol | None = None
) -> Fit:
    """Fit the LPPLS model to the one window [t1, t2], by default all the prices.

    Parameters
    ----------
    prices : pandas.Series or array
        Prices, not log prices, at any sampling. The dates of a plain array are its positions.
    t1, t2 : date, optional
        The window's first and last day, such as ``"2003-04-22"``.
    protocol : Protocol, optional
        It gives the scale, the unit of time, the bounds and the filter. By default it is that of
        the paper's text: ln P against trading days, with m from 0.1 to 0.9 and ω from 6 to 13.

    Returns
    -------
    Fit
        The seven parameters of `lppls`, the residual sum of squares ``rss``, the ``residuals``,
        and ``predict()`` for the fitted prices.

    Notes
    -----
    The fit makes this sum over the window least (the paper's equation 22)::

        RSS = Σ (ln P(t) − lppls(t, tc, m, ω, A, B, C1, C2))²

    For given tc, m and ω, the other four follow by linear least squares (equation 27). So only
    those three are searched (equation 28), as docs/search.md describes.

    References
    ----------
    Demos, G. and Sornette, D. (2017), arXiv:1707.07162, section 4.1.

    Examples
    --------
    Parameters that were planted come back:

    >>> import numpy as np
    >>> planted = lppls(np.arange(200), tc=220, m=0.5, omega=8, A=5, B=-0.05, C1=0.002, C2=0)
    >>> fit = fit_window(np.exp(planted))
    >>> round(fit.tc), round(fit.m, 2), round(fit.omega, 1)
    (220, 0.5, 8.0)
    """
    protocol = as_protocol(protocol)
    past, t2 = split_at(as_prices(prices), t2)
    start = past.index[0] if t1 is None else as_label(t1, past.index, "t1")
    if not past.index[0] <= start < t2:
        raise ValueError(
            f"t1 = {label_text(start)} must lie before t2 = {label_text(t2)} and within the data, "
            f"which start at {label_text(past.index[0])}"
        )
    if protocol.clock == "rows":
        dt = int((past.index >= start).sum()) - 1
    else:
        dt = int(reach(pd.Series(index=[start], dtype=float), t2, protocol))
    if dt < FEWEST_ROWS:
        raise ValueError(f"the window is too short: {dt} {CLOCKS[protocol.clock]} from t1 to t2")
    single = protocol.replace(shortest=dt, longest=dt, step=1, dof=0)
    sample = take_sample(past, t2, single, fewest=1)
    fits = fit_all(sample, single)
    if np.isnan(fits.rss[0]):
        raise ValueError("no regular fit exists within these bounds: the basis is collinear")
    return fit_of(sample, fits, 0, protocol)
