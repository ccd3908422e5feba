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
  show regex("\bdt\b"): $d$
  show "ln ln P": $ln ln P$
  show regex("\b[mB]\b|[λτω]"): letter => $#symbol(letter.text)$
  words
}

#let panel-row(ours, described) = {
  let paper = only(where(printed, series: ours.series, t2: ours.t2))
  (
    paper.t2,
    whole(int(paper.longest_days)),
    paper.tau,
    three-figures(1e9 * float(paper.lam)),
    ours.tau,
    whole(float(ours.days_off)),
    ratio(float(ours.lam_ratio)),
    whole(float(described.days_off)),
    ratio(float(described.lam_ratio)),
  )
}

#let panel-group(title, ours, described) = (
  rule,
  table.cell(colspan: 9, align: left, emph(title)),
  ours.zip(described, exact: true).map(pair => panel-row(..pair)),
)

#let panel-table = ruled(
  columns: (1.3fr, 1fr, 1.5fr, 0.8fr, 1.5fr, 1fr, 0.9fr, 1.2fr, 0.9fr),
  align: (left,) + (right,) * 8,
  table.header(
    table.cell(colspan: 2)[*The panel*],
    table.cell(colspan: 2, align: right)[*Printed in the paper*],
    table.cell(colspan: 3, align: right)[*Ours, published protocol*],
    table.cell(colspan: 2, align: right)[*Stated protocol*],
    $t_2$, [Longest], $tau$, $10^9 lambda$,
    $tau$, [Days off], [$lambda$ ratio], [Days off], [$lambda$ ratio],
  ),
  ..panel-group([The synthetic bubble, on the points drawn in the paper], drawn, drawn-stated).flatten(),
  ..("sp500", "ibovespa", "ssec").map(series => {
    panel-group(names.at(series), where(published, series: series), where(stated, series: series))
  }).flatten(),
)

#let ladder-row(row) = (
  with-symbols(row.change),
  row.source.replace("the code, functions_lagrange.py", "the code (F)").replace(
    "the code, sloppy_func.py", "the code (S)",
  ),
  row.at("τ to the day"),
  row.at("λ within 6%"),
  span(row.at("λ / printed").split(" to ").map(float), ratio),
  fixed(float(row.at("curve gap")), 3),
)

#let ladder-table = ruled(
  columns: (1fr,) + (auto,) * 5,
  column-gutter: 0.4em,
  align: (left + bottom,) * 2 + (right + bottom,) * 4,
  table.header[Change][Its source][$tau$ to \ the day][$lambda$ within \ 6%][$lambda$ ratio][Curve \ gap],
  rule,
  ..ladder.map(row => (ladder-row(row), if row == unmatched-step { rule } else { () })).flatten(),
)

#let choice-row(words, rows) = (
  words,
  str(exact(rows)),
  str(within(rows, 15)),
  whole(median(days-off(rows))),
  span(numbers(rows, "lam_ratio"), ratio),
)

#let choice-table = ruled(
  columns: (1fr,) + (auto,) * 4,
  column-gutter: 0.8em,
  align: (left + bottom,) + (right + bottom,) * 4,
  table.header[Choice taken from the text][$tau$ to \ the day][$tau$ within \ 15 days][Median \ days off][$lambda$ ratio],
  rule,
  ..choice-row([None (the published protocol)], published),
  ..choice-row([Longest window of 1,600 trading days], choice("longest window of 1,600 rows")),
  ..choice-row([Fit $ln P$], choice("fit ln P")),
  ..choice-row([Time in trading days, over the same span], choice("time in rows, same span")),
  ..choice-row([Windows in steps of 3 days], choice("windows in steps of 3")),
  ..choice-row([Divide by $d - 8$], choice("divide by dt − 8")),
  ..choice-row([Trend with an intercept], choice("slope with intercept")),
  ..choice-row([The filter's ranges of $m$ and $omega$ bound the search], choice("m 0.1–0.9, ω 6–13 as bounds")),
  ..choice-row([Fits outside those ranges are discarded], choice("m 0.1–0.9, ω 6–13 by discarding")),
  ..choice-row([$t_c$ may lie anywhere inside the window], choice("tc inside the window")),
  rule,
  ..choice-row([The whole stated protocol], stated),
  ..choice-row([The same, with the filter read literally], literal),
)

#let error-row(bubbles, age, words) = (
  words,
  whole(int(only(where(errors, bubbles: bubbles, age: age, method: "χ²np")).series)),
  ("χ²λ, origin", "χ²λ, intercept", "χ²np", "constant guess").map(error.with(bubbles, age)),
)

#let error-table = ruled(
  columns: (1fr,) + (auto,) * 5,
  column-gutter: 0.8em,
  align: (left + bottom,) + (right + bottom,) * 5,
  table.header(
    [Bubbles], [Series], [$chi^2_lambda$, through \ the origin], [$chi^2_lambda$, with an \ intercept],
    $chi^2_"np"$, [Constant \ guess],
  ),
  ..(("idealised", "Idealised"), ("realistic", "Realistic")).map(((bubbles, name)) => (
    rule,
    error-row(bubbles, "all", [#name, all]),
    error-row(bubbles, "young", [#h(1em) up to 500 days old]),
    error-row(bubbles, "old", [#h(1em) older]),
  )).flatten(),
)

// The notebook explains each test in its prose. Here a row must stand alone.
#let fuller-words = (
  "it is nearer the break": "χ²λ is nearer the break than χ²np is",
  "it is nearer the start": "χ²λ is nearer the start than χ²np is",
  "it is smaller": "λ is smaller",
  "it does so": "the same,",
  "only χ²np picks under 90 days of prices": "χ²np puts the start in the last 90 days, and χ²λ does not",
  "Drawn series: τ is nearer": "Drawn series, both protocols: τ is nearer the start",
  "Drawn series: at the later two t2, τ is within 15 days":
    "Drawn series, both protocols: at the later two t2, τ is within 15 days of its start, 24 August",
  "with 8 parameters than with 2": "for a polynomial with 8 parameters than with 2",
  "Exact model": "Simulated LPPLS",
  "small noise: where λ vanishes, m and ω are stable": (
    "small noise: where the trend adds under half of the mean cost, m stays within 0.1 "
      + "and ω within 10% in most long windows"
  ),
  "large noise: where λ vanishes, m and ω are stable": "large noise: the same",
  "two starts recur, one at least twice as old":
    "as the longest window varies, two starts come up repeatedly, one at least twice as far back as the other",
)
#let spelt-out(words) = fuller-words.pairs().fold(words, (so-far, pair) => so-far.replace(..pair))

#let is-baseline(row) = row.test.starts-with(regex("Random walks|White noise"))
#let test-cells(row) = (with-symbols(spelt-out(row.test)), count(row)).map(cell => {
  if is-baseline(row) { text(fill: luma(105), cell) } else { cell }
})

#let claim-rows(claim) = {
  let shown = where(tests, claim: claim.claim).filter(row => {
    row.verdict != "not scored" or is-baseline(row)
  })
  let spanning = table.cell.with(rowspan: shown.len(), breakable: false)
  (
    table.hline(stroke: 0.2pt + gray),
    spanning[#with-symbols(claim.claim) #text(fill: luma(90))[(#claim.section)]],
    spanning(strong(claim.verdict)),
    shown.map(test-cells),
  )
}

#let claim-table = ruled(
  columns: (1fr, auto, 1.75fr, auto),
  inset: (x: 4pt, y: 4pt),
  align: (left, left, left, right),
  table.header[Claim (the paper's section)][Verdict][What we tested][Cases true],
  ..verdicts.map(claim-rows).flatten(),
)
