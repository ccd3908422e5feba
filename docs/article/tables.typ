// The article's tables of results.

#import "results.typ": *

#let rule = table.hline(stroke: 0.4pt)
#let ruled(..arguments) = table(
  ..arguments.named(),
  table.hline(stroke: 0.7pt),
  ..arguments.pos(),
  table.hline(stroke: 0.7pt),
)

// The CSV files spell symbols in plain text.
#let with-symbols(words) = {
  show "χ²np": $chi^2_"np"$
  show "χ²λ": $chi^2_lambda$
  show regex("\bt2\b"): $t_2$
  show regex("\btc\b"): $t_c$
  show regex("\b[mB]\b|[λτω]"): letter => $#symbol(letter.text)$
  words
}

#let panel-row(paper) = {
  let ours(protocol) = only(where(panels, protocol: protocol, series: paper.series, t2: paper.t2))
  let figures = ours("published")
  let described = ours("stated")
  (
    names.at(paper.series),
    paper.t2,
    whole(int(paper.longest_days)),
    paper.tau,
    three-figures(1e9 * float(paper.lam)),
    figures.tau,
    whole(float(figures.days_off)),
    three-figures(1e9 * float(figures.lam)),
    ratio(float(figures.lam_ratio)),
    described.tau,
    whole(float(described.days_off)),
    ratio(float(described.lam_ratio)),
  )
}

#let panel-table = ruled(
  columns: (1fr,) + (auto,) * 11,
  align: (left,) + (right,) * 11,
  table.header(
    table.cell(colspan: 3)[],
    table.cell(colspan: 2, align: center)[*Printed*],
    table.cell(colspan: 4, align: center)[*Published protocol*],
    table.cell(colspan: 3, align: center)[*Stated protocol*],
    [Series], $t_2$, [Longest], $tau$, $10^9 lambda$,
    $tau$, [Days off], $10^9 lambda$, [$lambda$ ratio],
    $tau$, [Days off], [$lambda$ ratio],
  ),
  table.vline(x: 3, stroke: 0.3pt),
  table.vline(x: 5, stroke: 0.3pt),
  table.vline(x: 9, stroke: 0.3pt),
  ..names.keys().map(series => (rule, where(printed, series: series).map(panel-row))).flatten(),
)

#let choice-row(words, rows) = (
  words,
  str(tau-matches(rows)),
  whole(median(days-off(rows))),
  str(lambda-matches(rows)),
  span(numbers(rows, "lam_ratio"), ratio),
)

#let choice-table = ruled(
  columns: (1fr,) + (auto,) * 4,
  column-gutter: 0.8em,
  align: (left,) + (right,) * 4,
  table.header[Change to the published protocol][$tau$ matches][Median days off][$lambda$ matches][$lambda$ ratio],
  rule,
  ..choice-row([None], published),
  ..choice-row([Longest window of 1,600 trading days], choice("longest window of 1,600 rows")),
  ..choice-row([Fit $ln P$], choice("fit ln P")),
  ..choice-row([Time in trading days, over the same span], choice("time in rows, same span")),
  ..choice-row([Windows in steps of 3 days], choice("windows in steps of 3")),
  ..choice-row([Trend with an intercept], choice("slope with intercept")),
  ..choice-row([The text's ranges of $m$ and $omega$ bound the search], choice("m 0.1–0.9, ω 6–13 as bounds")),
  ..choice-row([Fits outside those ranges are discarded], choice("m 0.1–0.9, ω 6–13 by discarding")),
  ..choice-row([$t_c$ may lie inside the window], choice("tc inside the window")),
  rule,
  ..choice-row([The stated protocol], stated),
  ..choice-row([The stated protocol, with both literal readings of the filter], literal),
)

#let claim-rows(claim) = {
  let scored = where(tests, claim: claim.claim).filter(row => row.verdict != "not scored")
  let spanning = table.cell.with(rowspan: scored.len())
  (
    table.hline(stroke: 0.2pt + gray),
    spanning[#with-symbols(claim.claim) #text(fill: luma(90))[(#claim.section)]],
    spanning(strong(claim.verdict)),
    scored.map(row => (with-symbols(row.test), count(row))),
  )
}

#let claim-table = ruled(
  columns: (1fr, auto, 1.55fr, auto),
  align: (left, left, left, right),
  table.header[Claim (the paper's section)][Verdict][Test][True in],
  rule,
  ..verdicts.map(claim-rows).flatten().slice(1),
)
