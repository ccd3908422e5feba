"""Put a result into words, HTML or JSON, and say when it deserves doubt."""

import html
import textwrap
from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .labels import Label, label_text
from .protocol import CLOCKS, SCALES
from .rules import RULES
from .scan import PARAMETERS

if TYPE_CHECKING:
    from .assessment import Assessment
    from .inception import Inception

Lines = Sequence[tuple[str, str]]
AT_AN_END = 0.01  # τ this near an end of the scan, as a share of its span, counts as at that end


def cautions(result: "Inception") -> dict[str, str]:
    """The cautions that apply, by a short name."""
    protocol, fit, unit = result.protocol, result.fit, CLOCKS[result.protocol.clock]
    dt, valid, wanted = result._fits["dt"], result._fits["valid"], protocol.lengths()
    chosen, (shortest, longest) = dt[result._chosen], dt[valid][[0, -1]]
    found = {}
    if len(dt) < len(wanted):
        found["cut short"] = (
            f"The scan was cut short by the data: {len(dt)} of {len(wanted)} windows, "
            f"reaching {dt[-1]} {unit} back instead of {wanted[-1]}."
        )
    if min(chosen - shortest, longest - chosen) <= AT_AN_END * (longest - shortest):
        end = "long" if longest - chosen < chosen - shortest else "short"
        found["at an end"] = f"τ lies at the {end} end of the scan and may only mark that limit."
    if fit.on_bound:
        found["on a bound"] = (
            f"The chosen fit sits on a search bound ({', '.join(fit.on_bound)}): "
            "the data would prefer a value outside the range."
        )
    if not fit.converged:
        found["not converged"] = "The search for the chosen fit stopped before it converged."
    if valid.mean() < 0.5:
        found["few valid"] = f"Few fits are valid: {valid.sum()} of {len(dt)}."
    if result.agreement < 0.5:
        found["unstable"] = (
            f"τ is unstable: only {result.agreement:.0%} of the scans whose longest window is "
            f"{longest / 2:.0f} to {longest} {unit} give about this date."
        )
    if missing := int(result.prices.loc[result._sample.prices.index[0] : result.t2].isna().sum()):
        found["missing"] = f"Rows with a missing price were left out: {missing}."
    return found


def describe(result: "Inception") -> Lines:
    fit, protocol, dt = result.fit, result.protocol, result._fits["dt"]
    unit, daily = CLOCKS[protocol.clock], getattr(fit.prices.index, "is_normalized", False)
    direction = "falling, B > 0" if fit.kind == "negative" else "rising, B < 0"
    return [
        ("Start τ", f"{label_text(result.tau)}, {dt[result._chosen]} {unit} before t2"),
        ("Chosen by", RULES[protocol.rule]),
        ("End t2", label_text(result.t2)),
        ("Trend λ", f"{result.lam:.3g}"),
        ("Shape", f"{fit.kind} bubble ({direction})"),
        ("Critical time", label_text(fit.tc.normalize() if daily else fit.tc)),
        ("Fit", f"m = {fit.m:.3g}, ω = {fit.omega:.3g}, B = {fit.B:.3g}, RSS = {fit.rss:.3g}"),
        ("Scan", f"{SCALES[protocol.scale]} in {len(dt)} windows of {dt[0]} to {dt[-1]} {unit}"),
    ]


def describe_assessment(verdict: "Assessment") -> Lines:
    reading = (
        "a random walk with this drift and volatility seldom looks so much like a bubble"
        if verdict.p_value <= 0.05
        else "these prices cannot be told from a random walk with their drift and volatility"
    )
    modes = (f"{label_text(tau)} ({share:.0%})" for tau, share in verdict.modes.itertuples(False))
    return [
        ("90% interval", " to ".join(map(label_text, verdict.interval))),
        ("Likely starts", ", ".join(modes)),
        ("p-value", f"{verdict.p_value:.3f}: {reading}"),
    ]


def as_text(lines: Lines, warnings: Sequence[str] = ()) -> str:
    rows = [*lines, *(("Caution", warning) for warning in warnings)]
    return "\n".join(
        textwrap.fill(text, 96, initial_indent=f"{name:<15}", subsequent_indent=" " * 15)
        for name, text in rows
    )


def as_html(lines: Lines, warnings: Sequence[str] = ()) -> str:
    left = 'style="text-align:left"'
    rows = (
        f"<tr><th {left}>{html.escape(name)}</th><td {left}>{html.escape(text)}</td></tr>"
        for name, text in [*lines, *(("Caution", warning) for warning in warnings)]
    )
    return f"<table>{''.join(rows)}</table>"


def json_label(label: Label) -> Any:
    if isinstance(label, pd.Timestamp):
        return label_text(label).replace(" ", "T")
    return np.asarray(label).item()


def as_json(result: "Inception") -> dict[str, Any]:
    fit = result.fit
    plain = ("lead", *PARAMETERS, "rss", "n", "kind", "converged")
    return {
        "tau": json_label(result.tau),
        "t2": json_label(result.t2),
        "lambda": result.lam,
        "fit": {"tc": json_label(fit.tc), **{name: getattr(fit, name) for name in plain}},
        "windows": len(result.windows),
        "agreement": result.agreement,
        "cautions": list(result.cautions),
        "protocol": asdict(result.protocol),
    }


def as_records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """A table's rows, with its index, as values that JSON can hold."""
    return [
        {name: None if pd.isna(value) else json_label(value) for name, value in row.items()}
        for row in table.reset_index().to_dict("records")
    ]
