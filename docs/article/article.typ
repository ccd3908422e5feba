// The text of docs/article.pdf, which `make article` builds. No result is typed here: results.typ
// reads them from the committed tables. The paper's own values and our settings are typed.

#import "results.typ": *
#import "tables.typ": choice-table, claim-table, panel-table, rule, ruled

#let citation = yaml("/CITATION.cff")
#let paper-title = citation.references.first().title
#let authors = citation.authors.map(author => author.name)

#set document(
  title: "[Re] " + paper-title,
  author: authors,
  date: none,
  keywords: sys.inputs.at("stamp", default: ()),
)
#set page(paper: "a4", margin: (x: 1.8cm, top: 1.6cm, bottom: 1.7cm), numbering: "1")
#set text(font: "Libertinus Serif", size: 9.5pt, lang: "en", region: "gb")
#set par(justify: true, leading: 0.52em, spacing: 0.8em)
#set heading(numbering: "1")
#show heading: set text(size: 11pt)
#show heading: set block(above: 1.2em, below: 0.65em)
#set math.equation(numbering: "(1)")
#show raw: box
#show link: set text(fill: rgb("#1f4e8c"))
#set table(stroke: none, inset: (x: 3.5pt, y: 2.3pt))
#show table: set text(size: 8.3pt)
#show table: set par(justify: false, leading: 0.4em)
#show figure.where(kind: table): set figure.caption(position: top)
#show figure.caption: caption => {
  set text(size: 8.5pt)
  set align(left)
  [*#caption.supplement #context caption.counter.display().* #caption.body]
}

#let np = $chi^2_"np"$
#let reg = $chi^2_lambda$
#let doi(name) = link("https://doi.org/" + name, "doi:" + name)
#let fixed-scan = choice("longest window of 1,600 rows")
#let worst-lambda = calc.max(..numbers(published, "lam_ratio").map(each => calc.abs(each - 1)))
#let old = test("Realistic", claim: "on old bubbles")
#let young = test("Realistic", claim: "on young bubbles")

// The sentences below take these results for granted, so the build stops if one changes.
#assert.eq((tau-matches(published), lambda-matches(published)), (published.len(),) * 2)
#assert.eq((tau-matches(stated), lambda-matches(stated)), (0, 0))
#assert.eq(bounds("wider").map(row => row.tau), published.map(row => row.tau))
#assert.eq(
  where(bounds("narrower"), matches_tau: "False").map(row => (row.series, day(row.t2).year())),
  (("sp500", 1987), ("ssec", 2007)),
)
#assert.eq(("own examples", "on old", "poor model", "hierarchy").map(verdict), ("holds",) * 4)
#assert(float(crashes("equal run-up").gap) < 2 * float(crashes("equal run-up").gap_error))
#assert.eq(test("a straight line").number, "1")
#assert.eq(("on young", "overfitting", "outside information").map(verdict), ("fails",) * 3)

#align(center)[
  #set par(justify: false)
  #text(size: 15pt, weight: "bold")[\[Re\] #paper-title.replace("'", "’")]

  #authors.join(", ")

  #text(size: 8.5pt)[
    A replication of Demos and Sornette (2017), made with version #citation.version of
    `lppls-core`. It has not been submitted to a journal, or peer reviewed.
  ]
]

#pad(x: 0.6cm, y: 0.4em)[
  *Abstract.* Demos and Sornette date the start of a financial bubble by fitting a model in windows
  of many lengths, and removing a linear trend $lambda$ from the fitting error. We reimplemented the
  method and redrew all six figures. We reproduce all #published.len() real start dates to within
  #whole(calc.max(..days-off(published))) days, and their $lambda$ to within
  #calc.ceil(100 * worst-lambda)%, but not
  from the text. Each needs its own longest window, which we measured from the figures. Changing only
  that to the one length in the text leaves #in-words(tau-matches(fixed-scan)) matches, and following
  the text throughout leaves at most #in-words(tau-matches(literal)). The $lambda$, though not the
  dates, also need a fit to $ln ln P$, where the text says the log price $ln P$. The main claim is
  that removing the trend gives better dates. It holds in the paper's simulations, and on real prices,
  whose true starts are unknown, it avoids implausibly recent dates. In our own simulations it holds for
  #share(old) of the bubbles that fill much of the period searched, but for only #share(young) of
  younger ones. The reading of $lambda$ as a measure of overfitting is not supported: it follows
  volatility, and random walks give about the same values. The replication is therefore partial.
]

= Introduction

A model often describes only the latest stretch of a series, and nobody knows where that stretch
begins. One can fit it in many windows that end at the present, but their errors cannot be compared
as they stand, because longer windows tend to fit worse. Demos and Sornette (2017), "the paper"
below, correct for this by what they call Lagrange regularisation. They apply it to a regression, to
a simulated bubble, and to three stock indices: the S&P 500, Brazil's IBovespa and the Shanghai
Composite (SSEC). Each bubble series is examined at four dates, which gives the #printed.len() _panels_
of their Figures 3 to 6. Later work uses the method to date bubbles in Bitcoin (Gerlach et al.,
2019).

We ask whether the figures can be reproduced, and whether the claims made beside them hold. We worked
from the arXiv version, which prints code for the regression only, and we did not contact the
authors. A journal version appeared under another title (Demos and Sornette, 2019). We could not
obtain its text, so we could not compare it. It may differ.

= The method

In a bubble, gains attract buyers, so the price $P$ grows faster than exponentially until a
_critical time_ $t_c$. The log-periodic power law singularity (LPPLS) model of Johansen et al. (2000)
describes $y = ln P$ as
$ f(t) = A + x^m [B + C_1 cos(omega ln x) + C_2 sin(omega ln x)], quad x = |t_c - t|. $ <model>
The exponent $m$ sets how sharply the trend bends, and $omega$ how many waves ride on it. The trend
rises towards $t_c$ if $m B < 0$, which is a _positive_ bubble, and falls if $m B > 0$. To date a
bubble, one stands at a present $t_2$ and fits @model by least squares in many windows $[t_1, t_2]$,
of length $d = t_2 - t_1$. We call this a _scan_. Each window has the cost
$ #np (d) = 1 / (d - p) min_f sum_(t = t_1)^(t_2) [y(t) - f(t)]^2, $ <cost>
where $p = 8$ counts the seven parameters and $t_1$. This cost tends to grow with $d$, so its minimum
is usually one of the shortest windows. The paper removes that growth, and takes the start $tau$ of
the bubble from the minimum of what is left:
$ #reg (d) = #np (d) - lambda d, quad tau = t_2 - op("arg min", limits: #true)_d #reg (d). $ <regularised>
It reads $lambda$ as a Lagrange multiplier on the window's length, whence the name, and estimates it
as the least-squares slope of #np against $d$ over the scan. That line can be fitted
with an intercept, or through the origin:
$ lambda_"intercept" = (sum (d - macron(d)) #np (d)) / (sum (d - macron(d))^2), quad quad
  lambda_"origin" = (sum d thin #np (d)) / (sum d^2). $ <slopes>

*Our implementation.* For given $t_c$, $m$ and $omega$, the other four parameters follow by linear
least squares (Filimonov and Sornette, 2013). One poor fit can move $tau$ by months, so we search a
grid over those three, and refine its best local minima by Newton's method. The search draws no
random numbers. We use daily closes. Those of the S&P 500 come from the `great-tables` package, and
those of IBovespa and SSEC from public snapshots of Yahoo and NetEase. The paper names no source.

= What had to be inferred

The paper's text describes one computation, and its figures show another. We call the set of choices
behind a computation a _protocol_ (@protocols). The _stated_ protocol is the text's. The _published_
protocol is our reconstruction of the choices behind the published figures, and is not in the text. We count a _match_ if our $tau$ is
within 15 days of the printed one, or our $lambda$ within 15%.

#figure(
  ruled(
    columns: (auto, 1fr, 1fr),
    align: left,
    table.header[Choice][Stated protocol (the text)][Published protocol (reproduces the figures)],
    rule,
    [Longest window], [1,600 trading days],
    [#span(numbers(printed, "longest_days"), whole) calendar days, set for each panel (@dates)],
    [Fitted series $y$], $ln P$, [$ln ln P$, although the axes show $ln P$],
    [Unit of $t$ and $d$], [Trading days], [Calendar days, also in the divisor of @cost],
    [Window lengths], [From 30, in steps of 3], [From 30, in 60 evenly spaced lengths],
    [Slope, @slopes], [With an intercept ("zero drift")], [Through the origin],
    [Search bounds], [$m in [0.1, 0.9]$, $omega in [6, 13]$, $t_c - t_2 in [0.5, d]$],
    [$m in [-2, 2]$, $omega in [2, 40]$, $t_c - t_2 in [0.5, 2 d]$],
  ),
  caption: [The two protocols.],
  placement: top,
) <protocols>

We measured the 60 windows and each panel's longest window from the figures' vector drawings. *We
inferred the other choices by matching the same #published.len() real panels with which we then
compare them.* The match is evidence of what was computed, and no independent test of the method.
Most choices do have some support of their own. The size of the printed $lambda$ fixes the double
logarithm and the divisor. The paper's script fits its slope with no intercept. Several printed $tau$
fall on weekends, so time was counted in calendar days. And the level of the synthetic series, 1.70,
is $ln ln P$ of the S&P 500 in the 1980s.

We chose the search bounds after seeing that narrower ones ($m$ above 0, $omega$ up to 25) missed two
panels: the S&P 500 in 1987 needs a larger $omega$, and the SSEC in 2007 a negative $m$. Widening
them further ($m$ from −4 to 4, $omega$ from 1 to 60) moves none of the dates, as if the authors'
search had no bounds.

@choices shows which choices matter. The longest window decides $tau$, and the double logarithm
decides the size of $lambda$. The text also has a _filter_ on the fits. Read literally, it discards
those whose $m$ or $omega$ is out of range, and lets $t_c$ lie inside the window. Our stated protocol
uses the ranges as search bounds instead, and keeps $t_c$ after $t_2$. We ran both readings.

#figure(
  choice-table,
  caption: [
    Matches among the #published.len() real panels, when one choice at a time is taken from the text.
    The $lambda$ ratio is ours over the printed one. Where discarding leaves too few fits for a date,
    the panel counts as a miss and is left out of the median.
  ],
  placement: top,
) <choices>

*The two simulations also differ from their descriptions.* Figure 1 comes from the script in the
paper's appendix. Its data are not the text's, and it computes $lambda$ otherwise than @slopes,
as a slope against each window's position in a list. Both ways find the break. For Figures 2 and 3, the text mirrors a bubble
in time about 1 July 1911. The drawing instead has a bubble with other parameters that starts on 24
August 1911, preceded by the same points upside down. We rebuilt the drawn series with our own noise,
and kept the text's series as a second experiment. Its 1,100 points span 550 days, so we give it two
points a day, and one more as the mirror's axis. Its noise can be read as a standard deviation of
0.03 ("large"), or of $0.03 times 0.03$ ("small"). We ran both, and only the small one resembles the
drawing.

*Smaller discrepancies* do not affect the conclusions. Equation 4 of the paper adds $lambda d$, but its
final cost subtracts it, as we do. The text counts 514 windows, where its range and step give
#stated-windows. The script stops 10 points before the end, while Figure 1, like ours, runs down to 4
points. The first two synthetic $t_2$ differ between the text and the panels: we use the text's for
the stated protocol on the text's series, and otherwise the panels'. The text dates two S&P 500
bubbles to March 1984 and August 2003, and the panels to November and September. We compare with the
panels.

= The figures

#let script = regression("figure")
#let level(name) = fixed(float(script.at(name)), 3)
#let lambda-excess(rows) = span(numbers(rows, "lam_ratio").map(each => each - 1), percent)

Our Figures 1 to 6 are numbered as in the paper. *The regression* (@regression-figure) replicates from
the script. Four heights can be read from the original: the plain sum of squares $chi^2$ at the break
is 0.140, the plateau of #np is 0.134, and the two ends of #reg are 0.464 and 0.410. Ours are
#level("χ² at N = 100"), #level("χ²np plateau"), #level("χ²λ, longest") and #level("χ²λ, shortest").
The text's experiment has its plateau at #fixed(float(regression("text").at("χ²np plateau")), 3), but
finds the break too.

#figure(
  grid(
    columns: (1.2fr, 1fr),
    gutter: 1em,
    align: bottom,
    [#figure(
      image("/figures/figure1_ols.pdf"),
      caption: [
        The simulated regression, whose slope changes 100 points before the end. Only #reg (red) has
        a clear minimum there.
      ],
    ) <regression-figure>],
    [#figure(
      image("/figures/figure2_series.pdf"),
      caption: [The simulated bubble and the three indices, each with its four $t_2$.],
    )],
  ),
  kind: "pair",
  supplement: none,
  placement: auto,
)

*The real panels* (@dates, and Figures 4 to 6) all match under the published protocol, in both $tau$
and $lambda$. Under the stated protocol none does: the median date is
#whole(median(days-off(stated))) days off, and $lambda$ is
#span(numbers(stated, "lam_ratio"), whole) times the printed value.

*The synthetic panels* (@synthetic-figure) replicate roughly. Their dates are within
#whole(calc.max(..days-off(synthetic))) days, and #in-words(tau-matches(synthetic)) of them
match. Their $lambda$ are #lambda-excess(synthetic) too high, mostly because our search stops at
$m = -2$. With $m$ down to −10, and on the paper's own points as read from its drawing, the excess is
#lambda-excess(where(drawing, lowest_m: "-10")).

#figure(
  panel-table,
  caption: [
    Our start dates $tau$ and trends $lambda$ beside those printed in the paper's Figures 3 to 6.
    "Longest" is the published protocol's longest window, in calendar days. "Days off" is ours less
    the printed date, and the $lambda$ ratio is ours over the printed one. The two protocols measure
    $lambda$ in different units.
  ],
  placement: auto,
) <dates>

= The claims

A figure can replicate while the sentence beside it is wrong, so we tested what the paper says
(@claims). A test has a number of cases, such as panels or simulated series. It _holds_ if at least
80% of them come true, and _fails_ if at most half do. A claim holds if all its tests hold, fails if
all fail, and otherwise holds _in part_. We score only what the paper claims, and where its text can
be read in two ways, we score the reading that its figures follow. *We set the tests and this rule
knowing the results,* so they are a summary and no significance test. Of #verdicts.len() claims,
#where(verdicts, verdict: "holds").len() hold, #where(verdicts, verdict: "in part").len() hold in
part, and #where(verdicts, verdict: "fails").len() fail.

#figure(
  claim-table,
  caption: [
    The paper's claims, and every test that we scored. Real panels use the published protocol, unless
    another is named. The limit of $lambda$ and the hierarchy use the stated one, for its long scans.
    Random walks pass the test of the hierarchy as often as real prices do.
    Notebook 06 defines each test in
    full, and shows the other readings.
  ],
  placement: auto,
) <claims>

*The main claim holds for old bubbles, and reverses for young ones.* In the paper's own examples
#reg is far better than #np. To go beyond them, we planted bubbles at random dates in series of 1,600
trading days. The #simulated("idealised") _idealised_ ones follow @model with added noise. The
#simulated("realistic") _realistic_ ones have four different shapes, and noise with clustered
volatility (GARCH). We scanned them by the stated protocol, but with the figures' slope through the
origin. For realistic bubbles over 600 trading days old, the median error of #reg is
#error("realistic", "old", "χ²λ, origin") trading days, against #error("realistic", "old", "χ²np")
for #np (± is one standard error). For younger ones it is #error("realistic", "young", "χ²λ, origin"),
against #error("realistic", "young", "χ²np"). Most of the scan then lies before the bubble, and #reg
tends to choose a start there, while #np nearly always answers "very recently". The paper's panels do not
show this weakness: each has its own longest window, of which the reported bubble fills
#span(filled, percent). We do not know how the authors chose those windows. But a user must
choose one, and the date depends on it, although the paper claims to need no outside information.

*The dates are plausible, but our checks of them are mild.* No real bubble has a known start. Of the
printed dates, #count(test("credible interval")) lie in the 90% credible interval of
our own Bayesian change-point estimator. But those intervals are wide, and dates drawn at random from
the scans would score #fixed(by-chance, 1). For SSEC we also have ranges of plausible starts, which are
_model-labelled_: a language model chose them. They hold #count(test("model-labelled")) printed dates.
Over all realistic bubbles, the median error of #reg is
#error("realistic", "all", "χ²λ, origin") trading days, or #error("realistic", "all", "χ²λ, intercept")
with the text's intercept. A constant guess, the middle of the range in which we drew the starts, is
off by #error("realistic", "all", "constant guess"). It knows that range, and so in effect does our
Bayesian estimator, whose prior on the age is close to the simulator's. We therefore do not use that
estimator's errors to judge the paper.

*The trend $lambda$ measures volatility.* The paper calls it an "overfit measure". But a random walk
strays from any smooth curve by an amount whose square grows in proportion to time, so its #np rises
with the window even if nothing is overfitted. If that is the cause, $lambda$ should follow
$v = n D^(-2) sum (Delta y - overline(Delta y))^2$, the variance of the daily changes $Delta y$ in
the units of $lambda$, over a longest window of $n$ trading days and $D$ calendar days. The printed
$lambda$ do follow it, with a correlation of #fixed(lambda-follows-v, 2) in logarithms. Their median
$lambda slash v$ is #fixed(lambda-over-v(markets), 3), and that of #walks.len() random walks with the
same dates and volatilities is #fixed(lambda-over-v(walks), 3). The paper is right that a large
$lambda$ marks a poor model, since a straight line always has the larger one. But a line can hardly
overfit. The "hierarchy of bubbles" calls for the same care. Scanning does reveal starts at several
time-scales, but it also does in #count(test("Random walks: the same")) random walks.

= Limits and conclusion

- The published protocol is an inference, and the authors have not confirmed it. Another protocol
  might give the same figures. Our search is also not proven to find the best fit in every window.
- With #published.len() real panels, some of which overlap, one or two cases can change a verdict. We
  chose the limit of 600 days between young and old after seeing where the result turns, and it
  applies to a scan of 1,600 days.
- The simulated bubbles are our own designs, and other designs would give other errors.
- Our prices may differ from the authors'. Those of IBovespa and SSEC may not be redistributed, so
  Figures 2, 5 and 6 need a download. We tested it only against a local server with the same files.

Within those limits, Lagrange regularisation does what it was made for: it turns a cost that cannot
date a bubble into one that can, if the bubble fills much of the scan. Anyone who uses it should report
the range scanned, and show how $tau$ moves with that range. Neither a date nor a large $lambda$ is
evidence that there is a bubble.

= Code, and tools beyond the paper

The code comes with this article. `make figures` reruns notebooks 01 to 06, redraws the figures, and checks the results against the
committed tables. `make montecarlo` redoes the planted bubbles. `make article` builds this text, whose
results are read from those tables. We ran everything with Python 3.11 on x86-64 Linux, and the code is
under the MIT licence.

The paper's rule returns a date whether or not there is a bubble. A separate package, `lppls_tools`,
therefore adds a statistical test and the Bayesian estimator of the start, for use on other prices.
The test detects a rise that is faster than the prices before it, which need not be an accelerating
one. On daily prices of real markets (notebook 12), it flags #booms("The test").found of the
#booms("The test").booms peaks at which a boom turned to bust, and
#percent(float(booms("The test").dates_flagged)) of all dates. It is no forecast: a drawdown of 40%
within two years follows #crash-rate("flagged") of the flagged dates, and
#crash-rate("equal run-up") of unflagged ones after an equally large rise.

#heading(numbering: none)[References]

#[
  #set text(size: 8.5pt)
  #set par(hanging-indent: 1em, spacing: 0.55em, justify: false)

  Demos, G. and Sornette, D. (2017). #paper-title.replace("'", "’").
  #link("https://arxiv.org/abs/1707.07162")[arXiv:1707.07162].

  Demos, G. and Sornette, D. (2019). Comparing nested data sets and objectively determining financial
  bubbles' inceptions. _Physica A_ 524, 661–675. #doi("10.1016/j.physa.2019.04.050").

  Filimonov, V. and Sornette, D. (2013). A stable and robust calibration scheme of the log-periodic
  power law model. _Physica A_ 392(17), 3698–3707. #doi("10.1016/j.physa.2013.04.012").

  Gerlach, J.-C., Demos, G. and Sornette, D. (2019). Dissection of Bitcoin's multiscale bubble history
  from January 2012 to February 2018. _Royal Society Open Science_ 6(7), 180643.
  #doi("10.1098/rsos.180643").

  Johansen, A., Ledoit, O. and Sornette, D. (2000). Crashes as critical points. _International Journal
  of Theoretical and Applied Finance_ 3(2), 219–255. #doi("10.1142/S0219024900000115").

  We read the first of these, and know the others at second hand.
]

#pagebreak()
#show figure: set block(below: 1.6em)
#let panel-figure(file, caption) = figure(
  image(file, width: 100%, height: 11.5cm, fit: "contain"),
  caption: caption,
)

#panel-figure("/figures/figure3_synthetic.pdf")[
  The simulated bubble, under the published protocol. Each panel is one $t_2$. Above are the log price
  and the fit from $tau$, whose dotted continuation is drawn as in the paper and is no forecast. Below,
  each window's two costs stand at the date where it starts, scaled to span 0 to 1. The blue triangle
  marks the printed $tau$.
] <synthetic-figure>
#panel-figure("/figures/figure4_sp500.pdf")[The S&P 500, drawn as in @synthetic-figure.]
#panel-figure("/figures/figure5_ibovespa.pdf")[IBovespa, drawn as in @synthetic-figure.]
#panel-figure("/figures/figure6_ssec.pdf")[The SSEC, drawn as in @synthetic-figure.]
