// The text of docs/article.pdf, which `make article` builds. No result is typed here: results.typ
// reads them from the committed tables. The paper's own values and our settings are typed.

#import "results.typ": *
#import "tables.typ": *

#let citation = yaml("/CITATION.cff")
#let paper-title = citation.references.first().title
#let authors = citation.authors.map(author => author.name)

#set document(
  title: "[Re] " + paper-title,
  author: authors,
  date: none,
  keywords: sys.inputs.at("stamp", default: ()),
)
// The text is as wide as the figures were drawn, so their labels print at their own size.
#set page(paper: "a4", margin: (x: 2.15cm, y: 2.4cm), numbering: "1")
#set text(font: "Libertinus Serif", size: 11pt, lang: "en", region: "gb")
#set par(justify: true, leading: 0.62em, spacing: 1.05em)
#set heading(numbering: "1.1")
#show heading.where(level: 1): set text(size: 13pt)
#show heading.where(level: 2): set text(size: 11pt)
#show heading: set block(above: 1.5em, below: 0.85em)
#set math.equation(numbering: "(1)")
#show raw: box
#show footnote.entry: set par(justify: false)
#show link: set text(fill: rgb("#1f4e8c"))
#set table(stroke: none, inset: (x: 4pt, y: 3pt))
#show table: set text(size: 10pt)
#show table: set par(justify: false, leading: 0.45em)
#set figure(placement: auto, gap: 0.9em)
#show figure.where(kind: table): set figure.caption(position: top)
#show figure.caption: caption => {
  set text(size: 10pt)
  set align(left)
  [*#caption.supplement #context caption.counter.display(caption.numbering).* #caption.body]
}

// Figures 1 to 6 keep the paper's numbers, so our own have letters.
#let our-figure(file, caption) = figure(
  image(file, width: 100%),
  caption: caption,
  kind: "ours",
  supplement: [Figure],
  numbering: "A",
)

#let np = $chi^2_"np"$
#let reg = $chi^2_lambda$
#let doi(name) = link("https://doi.org/" + name, "doi:" + name)
#let fixed-scan = choice("longest window of 1,600 rows")
#let missed-date = only(sixteen.filter(row => float(row.days_off) != 0))
#let missed-lambda = only(sixteen.filter(row => close-lambdas((row,)) == 0))
#let level(version, name) = fixed(float(regression(version).at(name)), 3)

// The sentences below take these results for granted, so the build stops if one changes.
#assert.eq((missed-date.series, missed-date.t2), ("ibovespa", "2006-01-01"))
#assert.eq((missed-lambda.series, missed-lambda.t2), ("ssec", "2007-05-01"))
#assert.eq(int(ladder.last().at("τ to the day")), exact(sixteen))
#assert.eq((exact(drawn-stated + stated), within(stated, 15)), (0, 0))
#assert.eq(ladder.filter(row => row.source == "our own matching").len(), 4)
#assert.eq(bounds("wider").map(row => row.tau), published.map(row => row.tau))
#assert.eq(exact(bounds("earlier")), published.len())
#assert(slipped.all(row => calc.abs(float(row.tc_free) - float(row.drawn)) < 0.005))
#assert.eq(scipy.map(row => row.tau), scipy.map(row => row.tau_scipy))
#assert(calc.abs(lead-over-guess("realistic")) < 2 and lead-over-guess("idealised") > 2)
#assert(("idealised", "realistic").all(kind => 400 <= turning-age(kind) and turning-age(kind) <= 550))
#assert.eq(("own examples", "poor model", "hierarchy").map(verdict), ("holds",) * 3)
#assert.eq(("overfitting", "inside the filter", "as described").map(verdict), ("fails",) * 3)

#align(center)[
  #set par(justify: false)
  #text(size: 15.5pt, weight: "bold", hyphenate: false)[\[Re\] #paper-title.replace("'", "’")]

  #authors.join(", ")

  #text(size: 10pt)[
    A replication of Demos and Sornette (2017), made with version #citation.version of `lppls-core`. \
    It has not been submitted to a journal, or peer reviewed.
  ]
]

#pad(x: 0.9cm, y: 0.6em)[
  *Abstract.* Demos and Sornette date the start of a financial bubble by fitting a model in windows
  of many lengths, and removing a linear trend $lambda$ from the fitting error. We reimplemented the
  method and redrew all six of their figures. Following their text reproduces none of their
  #sixteen.len() start dates. With choices measured in their figures, and taken from what appears to be the
  first author's code, we get #unmatched-step.at("τ to the day") to the day. Four more choices, which we found by matching
  these same results, raise that to #exact(sixteen), with $lambda$ within 6% in #close-lambdas(sixteen). The date depends on
  how far back one looks: the text gives one longest window, but the figures use lengths that differ from
  case to case. In our simulations of scans of 1,600 trading days, the method's median error on realistic
  bubbles is #error("realistic", "old", "χ²λ, origin") trading days if they are over 500 days old, and
  #error("realistic", "young", "χ²λ, origin") if they are younger. On real prices $lambda$, which the
  paper reads as a measure of overfitting, mainly follows volatility. The results thus replicate, and the
  claims made for them hold in part.
]

= Introduction

A model often describes only the latest stretch of a series, and nobody knows where that stretch
begins. One can fit it in many windows that end at the present, but their errors cannot be compared
as they stand, because longer windows tend to fit worse. Demos and Sornette (2017), "the paper"
below, correct for this by what they call Lagrange regularisation. They apply it to a regression, to
a synthetic bubble, and to three stock indices: the S&P 500, Brazil's IBovespa and the Shanghai
Composite (SSEC). Each of those four series is examined on four dates, which gives the
#printed.len() _panels_ of their Figures 3 to 6. Later work uses the method to date bubbles in
Bitcoin (Gerlach et al., 2019).

We ask whether the figures can be reproduced, and whether the claims made beside them hold. There
are four findings.

+ *The figures replicate to the day, but not from the text* (Sections #ref(<inferred>, supplement: none) and
  #ref(<replicated>, supplement: none)). The paper's
  prose ("the text") describes another computation than its figures show. We get #exact(sixteen) of the
  #sixteen.len() dates exactly, and our curves of the fitting error lie on top
  of the paper's in most panels.
+ *The date depends on how far back one looks* (@reach). No common longest window that we tried keeps
  more than #most-kept(90) of the #published.len() real dates, even to within 90 days.
+ *The method dates old bubbles roughly, and young ones years too early* (@age). It beats the uncorrected
  error, with which the paper compares it. But over realistic simulated bubbles of all ages, it is no
  better than always guessing the middle of the range of possible starts.
+ *On real prices, the trend $lambda$ mainly follows volatility* (@overfitting). Overfitting would make
  $lambda$ grow with the number of parameters, and for polynomials fitted to these prices it shrinks.

@scorecard then scores all the paper's claims, including those that it gets right. Our versions of
its Figures 1 to 6 are in Appendix B, under the same numbers, and our own figures have letters. We
worked from the arXiv version, and did not contact the authors. A journal version appeared under
another title (Demos and Sornette, 2019). We could not obtain its text, and it may differ.

= The method

In a bubble, gains attract buyers, so the price $P$ grows faster than exponentially until a
_critical time_ $t_c$. The log-periodic power law singularity (LPPLS) model of Johansen et al. (2000)
describes $y = ln P$ as
$ f(t) = A + x^m [B + C_1 cos(omega ln x) + C_2 sin(omega ln x)], quad x = |t_c - t|. $ <model>
The exponent $m$ sets how sharply the trend bends, and $omega$ how many waves ride on it. The trend
rises towards $t_c$ if $m B < 0$, and does so ever faster if $m < 1$. To date a bubble, one stands at
a present $t_2$ and fits @model by least squares in many windows $[t_1, t_2]$, of length
$d = t_2 - t_1$. We call this a _scan_. Each window has the _cost_
$ #np (d) = 1 / (d - p) min_f sum_(t = t_1)^(t_2) [y(t) - f(t)]^2, $ <cost>
where the text's $p = 8$ counts the seven parameters and $t_1$. This cost tends to grow with $d$, so its
minimum is usually one of the shortest windows. The paper removes that growth, and takes the start
$tau$ of the bubble from the minimum of what is left:
$ #reg (d) = #np (d) - lambda d, quad tau = t_2 - op("arg min", limits: #true)_d #reg (d). $ <regularised>
It reads $lambda$ as a Lagrange multiplier on the window's length, whence the name, and estimates it
as the least-squares slope of #np against $d$ over the scan. That line can be fitted
with an intercept, or through the origin:
$ lambda_"intercept" = (sum (d - macron(d)) #np (d)) / (sum (d - macron(d))^2), quad quad
  lambda_"origin" = (sum d thin #np (d)) / (sum d^2). $ <slopes>

*Our implementation.* For given $t_c$, $m$ and $omega$, the other four parameters follow by linear
least squares (Filimonov and Sornette, 2013). One poor fit can move $tau$ by months, so we search a
grid over those three, and refine its best local minima by Newton's method. We use daily closes. Those
of the S&P 500 come from version 1.2.0 of the `great-tables` package, and those of IBovespa and SSEC from public
snapshots of Yahoo and NetEase, which `docs/data.md` locates by repository, commit and checksum. The paper names no source.

= What was computed for the figures <inferred>

The paper's text describes one computation, and its figures show another. We call the set of choices
behind a computation a _protocol_ (@protocols). The _stated_ protocol is our reading of the text. The _published_
protocol is our reconstruction of the one behind the published figures. It is the same for all
#printed.len() panels, except for the longest window.

#figure(
  ruled(
    columns: (auto, 1fr, 1.45fr),
    align: left,
    table.header[Choice][Stated protocol (the text)][Published protocol (the figures)],
    rule,
    [Longest window], [1,600 trading days],
    [#span(numbers(printed, "longest_days"), whole) calendar days, by panel],
    [Fitted series $y$], $ln P$, [$ln ln P$, although the axes show $ln P$],
    [Unit of $t$ and $d$], [Trading days], [Calendar days],
    [Window lengths], [From 30, in steps of 3], [From 30, in 60 evenly spaced lengths, truncated to whole days],
    [Divisor in @cost], $d - 8$, $d$,
    [Slope in @slopes], [With an intercept], [Through the origin],
    [Bounds on $m$], [0.1 to 0.9 (our reading)], [−10 to 10],
    [Bounds on $omega$], [6 to 13 (our reading)], [1 to 60],
    [Bounds on $t_c - t_2$], [0.5 to $d$ (our reading)], [0.5 to $20 d$],
    [Weekday holidays], [No price], [IBovespa and SSEC repeat the last close, until 2011],
  ),
  caption: [
    The computation that the paper's text states, and the one that reproduces its figures. A window of
    length $d$ ends at $t_2$, and $m$, $omega$ and $t_c$ are the parameters of @model. The text discards
    fits outside its ranges, and lets $t_c - t_2$ fall to $-d$, where our reading bounds the search. The last
    row is a change to the prices, which we make before the scan.
  ],
) <protocols>

The text also has a _filter_ on the fits. Read literally, it discards those whose $m$ or $omega$ is
out of range, and lets $t_c$ lie inside the window. Our stated protocol uses the ranges as bounds on
the search instead, and keeps $t_c$ after $t_2$. We ran both readings. We give its trend an intercept because it asks
that #reg have no drift left.

== Where each choice comes from

@ladder-table leads from one protocol to the other, one change at a time. The changes have three sources.

*The code.* The public GitHub repository `jgerlach93/AllFunctions` has a commit that was made under the
name "demos" four months before the paper appeared.#footnote[Commit
`2307f40ea27e002631d5344ba28f9f2059a6bb70` of 15 March 2017, files `functions_lagrange.py` and
`sloppy_func.py`. It has no licence, and we copied none of it.] We take it for the first author's
working code, from that name and from how well it matches. _Nobody has confirmed whose code it is,_
and the fitting routine that it calls was not found. The double logarithm, $ln ln P$, seems to arise there because
log prices are passed to a routine that takes logarithms itself.

*The drawings.* The paper's figures are vector drawings. From them we measured each panel's longest
window, its two cost curves, and the synthetic series. The code and the drawings together give
#unmatched-step.at("τ to the day") of the #sixteen.len() dates to the day.

*Our own matching.* We chose the three wide bounds and the repeated closes because they bring our
results nearer to these same panels. _What they gain is therefore no independent test._ Two things
speak for them. Widening the range of $omega$ and the upper bound on $t_c$ further moves no real date, as if
the authors' search had no such limits. And a copy of Yahoo's SSEC from 2016 does repeat the last close on holidays until
2011.#footnote[File `data/SSEC.rda` of the R package `qrmdata`, at commit `fdf25394` of `cran/qrmdata`
on GitHub.] For IBovespa we assume the same by analogy.

#figure(
  ladder-table,
  caption: [
    From the paper's text to its figures. Each row adds one change to the row above, and counts how many
    of the #sixteen.len() panels then agree with the printed start date $tau$ and trend $lambda$. The
    $lambda$ ratio is ours over the printed one. The curve gap is the distance between our cost curves
    and the paper's, as a share of their height: the median over the panels of each one's median. (F) is the file `functions_lagrange.py`, and (S)
    is `sloppy_func.py`. We chose the last four changes by matching these panels, so they are no
    independent test.
  ],
) <ladder-table>

== The two simulations

*The regression* of @regression-figure comes from the script in the paper's appendix. In the text the slope changes from 0.3 to 0.6, under a noise
of 1. In the script it changes from 0.5 to 4, and the noise from 50 to 80. The script also computes $lambda$ otherwise than @slopes, as a slope against each window's position
in a list. Finally, the figure needs a scaling that the script does not have. The script and the caption
divide each run by its maximum, and we infer that each run was instead stretched from its minimum to
its maximum.

*The synthetic bubble* also exists in two forms. _The drawn series,_ in the paper's Figure 2, has 1,200 daily
points. The last 600, from 24 August 1911, follow @model with a little noise. The first 600 are a shrunken,
upside-down copy of them. The code has parameters for such a bubble. They fit the drawn $ln P$ with a root mean
square error of #fixed(drawing-residuals.first(), 6), which is nearly the #fixed(drawing-residuals.last(), 6) of the best fit.

_The text's series_ has other parameters, starts on 1 July 1911, and is preceded by its own mirror image in time.
We use it as a second experiment. The text gives it 1,100 points and last examines it on 1 January 1913, near its
end. That is 550 days after the start, so we give it two points a day. Its noise can be read as a standard
deviation of 0.03 ("large"), or of $0.03 times 0.03$ ("small"). Only the small one resembles the drawing.

*Smaller discrepancies* do not affect the conclusions. The paper's fourth equation adds $lambda d$, but its
final cost subtracts it, as we do. The text counts 514 windows, where its range and step give
#stated-windows. The script stops 10 points before the end, while Figure 1 runs down to 4. The first
two synthetic $t_2$ differ between the text and the panels: we use the text's for the stated protocol
on the text's series, and otherwise the panels'. The text dates two S&P 500 bubbles to March 1984 and
August 2003, and the panels to November and September. We compare with the panels.

= The figures replicate to the day <replicated>

== The dates and trends

Under the published protocol, #exact(published) of the #published.len() real dates are the printed ones,
and so are all #in-words(exact(drawn)) on the synthetic points that the paper drew (@dates). Each date is one of a panel's 60
candidates, which lie #span(numbers(printed, "longest_days").map(days => (days - 30) / 59), whole) days apart. The drawn points
are not ours to redistribute, so our @synthetic-figure adds noise of our own to the same bubble. Then
#in-words(exact(synthetic)) dates are exact, which makes #(exact(synthetic) + exact(published)) in all. The other is #whole(calc.max(..days-off(synthetic))) days
off, and $lambda$ is #span(numbers(synthetic, "lam_ratio").map(each => each - 1), percent) too high.
Under the stated protocol no date is exact. The median real date is
#whole(median(days-off(stated))) days off, and $lambda$, whose unit differs, is
#span(numbers(stated, "lam_ratio"), whole) times the printed value. With the filter read literally, no real date
is exact either, #in-words(within(literal, 15)) is within 15 days, and the median of those that get a date is
#whole(median(days-off(literal))) days off.

#figure(
  panel-table,
  caption: [
    The start dates $tau$ and trends $lambda$ printed in the paper's Figures 3 to 6, beside ours under
    the two protocols of @protocols. Each row is a panel, in which the start is asked for on the day
    $t_2$. "Longest" is its longest window, in calendar days. "Days off" is our date less the printed
    one, and the $lambda$ ratio is ours over the printed one.
  ],
) <dates>

Two results miss, and we tested an explanation of each.

*The date of IBovespa in 2006* is #whole(float(missed-date.days_off)) days late, which is one window.
In #in-words(slipped.len()) windows around the printed date, the paper's cost is slightly lower than
ours. In each of them there is a better fit, whose $t_c$ lies #span(numbers(slipped, "tc_less_t2").map(calc.abs), whole)
days _before_ $t_2$, where our search does not look. If we let $t_c$ lie in the last tenth of the
window, those costs agree with the drawn ones, and all #published.len() real dates are exact. We do not
adopt that bound. The wide bounds stand for a search without limits, whereas "a tenth" is a tuned number: with
$t_c$ free in the whole window, only #exact(choice("tc inside the window")) dates are exact.

*The $lambda$ of SSEC in 2007* is #percent(1 - float(missed-lambda.lam_ratio)) too low. In
#in-words(int(stuck.replaced)) neighbouring windows the paper's cost climbs far above ours, and in the next
longer one it drops back at once. Best fits cannot do that, because a longer window never has a smaller
sum of squares, so we infer that the paper's search stuck there. With those costs in place of ours, the
$lambda$ ratio is #ratio(float(stuck.lam_ratio)).

#our-figure("/figures/studies/curves.pdf")[
  Our cost curves (lines) over those measured in the paper's Figures 3 to 6 (marks). Each panel is one
  series on one day $t_2$. Green is the fitting error #np of each window, and red is #reg, the same with
  its trend removed, whose minimum dates the bubble. As in the paper, each curve is stretched to span 0
  to 1. A panel's gap is the median vertical distance between lines and marks. The top row has our own
  noise, so its fine detail cannot agree. No fit uses the measured points.
] <overlay>

== The whole curves

A date is only the lowest point of a curve, so @overlay lays our curves over the
#whole(int(gaps.points)) points that we measured in the paper's. Over all of them, the median gap is #fixed(float(gaps.median_gap), 3) of a curve's height, and nine points in ten lie within
#fixed(float(gaps.percentile_90), 2). Any two cost curves are roughly alike, so we also tried a baseline
that fits no prices, and guesses each point from the median of the paper's own curves. Its median gap
is #fixed(float(gaps.baseline_median_gap), 3).

Three real panels visibly differ. In SSEC in 2007 and IBovespa in 2004, the paper's highest cost seems to come from a poor fit, which pushes the rest of its scaled curve down. One factor of scale undoes that. In
SSEC in 2015 a gap remains after rescaling, and we do not know its cause.

== A check with another search

Our search for the best fit is compiled and intricate, so we redid every panel with a short program
that uses only NumPy, pandas and SciPy, and shares no code with it. It gives the same $tau$ in all
#scipy.len() panels, and $lambda$ within #calc.ceil(100 * scipy-lambda)%. Of the
#whole(numbers(scipy, "windows").sum()) windows, its cost is over 1% lower than ours in
#in-words(int(numbers(scipy, "lower").sum())), and over 1% higher in #whole(numbers(scipy, "higher").sum()).

== The regression

The paper quotes one height of its Figure 1: #np has a plateau at 0.134. Ours is at
#level("figure", "χ²np plateau") with the scaling that we inferred, and at #level("script", "χ²np plateau")
with the script's own. We measured three more heights in the drawing. The plain sum of squares at the
break is 0.140, and the two ends of #reg are 0.464 and 0.410. Ours are #level("figure", "χ² at N = 100"),
#level("figure", "χ²λ, longest") and #level("figure", "χ²λ, shortest"). The text's experiment has its
plateau at #level("text", "χ²np plateau"), but #reg finds the break in every version.

#place.flush()

= The date depends on how far back one looks <reach>

The paper says that its dates need no outside information, and that every scan reaches back 1,600 trading days.
But its figures show a length for each panel, and in @ladder-table no date is exact until we use those. The paper
does not say how they were chosen. @choices takes one
choice at a time from the text. The double logarithm sets the size of $lambda$, and changes no count of dates.
The text's longest window moves the median date by #whole(median(days-off(fixed-scan))) days, and leaves
#within(fixed-scan, 90) of the #published.len() within 90 days of the printed ones.

#figure(
  choice-table,
  caption: [
    Which of the text's choices matter. Each row of the upper part changes just one choice of the published
    protocol, and counts how many of the #published.len() real start dates $tau$ still agree with the printed
    ones. The $lambda$ ratio is our trend over the printed one. Where discarding leaves too few fits for a
    date, the panel counts as a miss, and is left out of the median.
  ],
) <choices>

Some other common length might do better than the text's, so we tried #common-lengths.len() of them
(@sweep). The best keeps #most-kept(90) dates within 90 days, and #most-kept(15) within 15. We could pick
it only because we knew the answers. A short scan cannot reach the start of a long bubble, and a long one
finds an earlier start for a short bubble. The method thus moves the user's judgement from the start date to
the longest window, and does not remove it. The paper does note that other ranges give other starts, and reads them as a
hierarchy of bubbles. But then the range decides which bubble is reported, and random walks show such hierarchies
as often as real prices do (@scorecard).

#our-figure("/figures/studies/longest_window.pdf")[
  How many of the paper's #published.len() real start dates we find again if every panel has the same
  longest window, for lengths of #span(common-lengths.map(int), whole) days. The other choices are those
  of the published protocol. No length keeps them all.
] <sweep>

= Old bubbles are dated roughly, and young ones too early <age>

No real bubble has a known start, so accuracy can be measured only in simulations. We planted bubbles at
random dates in series of 1,600 trading days, and dated them on the last day by the stated protocol. We give #reg its
better form, with the slope through the origin, unless we say otherwise. A bubble's _age_ is the time from its start
to $t_2$, in trading days. There are two sets, which notebook 10 describes in full.

- The #simulated("idealised") _idealised_ bubbles are 300 to 1,200 days old. They follow @model, with shocks of 1% that are
  independent or fade over weeks. They come after a random walk, or after their own mirror image.
- The #simulated("realistic") _realistic_ ones are 200 to 1,200 days old. They follow @model with errors that fade, the same
  with errors that accumulate, a random walk with a growing drift, or an explosive autoregression. Their daily shocks
  of 0.8% to 1.4% have clustered volatility (GARCH). They come after a flat market, a drifting one, their mirror
  image, or a crash.

The paper compares #reg with #np. That is a weak rival, which nearly always answers "very recently". So we add
a constant guess, which ignores the prices and answers the middle of the range in which the starts were
drawn. It has the advantage of knowing that range.

The error of #reg falls steeply with age (@ages), and stays below that of #np from
#whole(turning-age("idealised")) days on for idealised bubbles, and from #whole(turning-age("realistic")) for realistic ones, in groups of 50 days.
That is nearly a third of the scan. When a bubble is younger, most of the scan lies before it, and #reg tends to
choose a start in that earlier stretch. Among the bubbles of both sets that are over 500 days old, #reg is nearer than #np in
#share(test("Old bubbles: it is nearer")) of the series. But so is the constant guess, in
#share(test("a constant guess beats")), and #reg beats that guess in only #share(test("beats that guess")).

#our-figure("/figures/studies/error_by_age.pdf")[
  The median distance between the estimated and the true start of simulated bubbles, by the bubble's age,
  in scans of 1,600 trading days. Red is the paper's method #reg, with the slope through the origin, and
  green is the uncorrected cost #np. The constant guess ignores the prices, and is exact by construction for
  bubbles of middling age. Ages are grouped by 50 days, and bars are one standard error.
] <ages>

Over all ages (@errors), the method is clearly useful on idealised bubbles, and level with the constant guess
on realistic ones. Simply taking the date of the lowest price does at least as well: its median error is
#whole(lowest-price-error("idealised")) trading days on idealised bubbles, and #whole(lowest-price-error("realistic")) on realistic ones. The paper's real bubbles fill #span(filled, percent) of their scans, but those ages are the
method's own estimates. The panels cannot tell an old bubble from a young one that was dated too early.

#figure(
  error-table,
  caption: [
    The median error of the start date on simulated bubbles, in trading days, with one standard error. The
    paper's method is #reg, whose trend passes through the origin in its figures and has an intercept in its
    text. #np is the uncorrected cost, and the constant guess ignores the prices. We chose the age of 500 days
    after seeing @ages.
  ],
) <errors>

#place.flush()

= On real prices, the trend mainly follows volatility <overfitting>

The paper calls $lambda$ an "overfit measure": short windows look better because the model bends to their
noise. There is a second explanation. Prices move much like a random walk, which strays from any smooth curve
by an amount whose square grows in proportion to time. Its #np then rises with the window even if nothing is
overfitted.

The two disagree about a model with more parameters. It overfits more, so the first predicts a larger
$lambda$. It also follows the wandering more closely, so the second predicts a smaller one. The LPPLS model has a fixed
number of parameters, so we fitted polynomials with 2 and with 8. Their trend has an intercept, since a slope through
the origin also reflects the cost's level. Their cost has no $p$ subtracted, as in the paper's figures. Subtracting
it, as the text does, removes a polynomial's overfitting on average, and then leaves no trend for it to explain. On independent noise, where only
overfitting is at work, the larger model has the larger $lambda$ in #count(test("White noise: the same"))
series. On random walks it does in #count(test("Random walks: the same", claim: "overfitting")). So the test
can tell the two apart. On the real panels it does in #count(test("larger with 8 parameters")).

If the second explanation is right, $lambda$ should also follow the variance of the daily changes $Delta y$.
Here $y = ln ln P$, so that variance
also falls with the price level. The cost sums over the $n$ prices of the longest window but is divided by its $D$
calendar days, and $lambda$ is per calendar day. The variance per price, times $(n slash D)^2$, thus has the units of $lambda$:
$ v = n / D^2 sum (Delta y - overline(Delta y))^2. $ <variance>
The printed $lambda$ are about proportional to $v$ (@volatility-figure). In logarithms the slope is
#fixed(lambda-power.value, 2) ± #fixed(lambda-power.error, 2) (one standard error, which ignores that some panels
overlap), and the correlation is
#fixed(lambda-follows-v, 2). Their median $lambda slash v$ is #fixed(lambda-over-v(markets), 3), and that of
#walks.len() random walks with the same dates and volatilities is somewhat higher, at
#fixed(lambda-over-v(walks), 3). So $lambda$ mostly says how volatile the market was.

#our-figure("/figures/studies/lambda_volatility.pdf")[
  The trend $lambda$ against $v$, the rescaled variance of the daily changes in $ln ln P$ (@variance). Triangles are the values
  printed in the paper's #published.len() real panels. Circles are our scans of random walks with the same dates
  and volatilities, which hold no bubble.
] <volatility-figure>

= A scorecard of the paper's claims <scorecard>

A figure can replicate while the sentence beside it is wrong, so we also tested what the paper says
(@claims, in Appendix A). A test has a number of cases, such as panels or simulated series. It _holds_ if at least
80% of them come true, and _fails_ if at most half do. A claim holds if all its tests hold, fails if
all fail, and otherwise holds _in part_. We score only what the paper claims, and where its text can
be read in two ways, we score the reading that its figures follow. _We set the tests and this rule
knowing the results,_ so they are a summary and no significance test. Of #verdicts.len() claims,
#where(verdicts, verdict: "holds").len() hold, #where(verdicts, verdict: "in part").len() hold in
part, and #where(verdicts, verdict: "fails").len() fail.

The paper's main claim holds in its own examples, where #reg is far better than #np. It is also right that a
poor model, such as a straight line, has a large $lambda$. That is the same fact that counts against overfitting,
since the line has the fewest parameters, so those two verdicts are not separate evidence. Five others need a comment.

- *The filter.* The text says that fits outside its ranges of $m$ and $omega$ were discarded. But the fit that
  gives the date passes that filter in only #count(test("passes the filter")) real panels.
- *Whether the dates are reasonable* holds only in part. On realistic simulations, $tau$ beats the constant guess in
  just #count(test("Realistic bubbles: τ beats")). We also dated the real panels with a Bayesian change-point model of our own, which
  gives each start a probability (`docs/likelihood.md` defines it, and notebook 10 measures its coverage). Its 90%
  intervals hold #count(test("credible interval")) printed dates. But their median width is #fixed(interval-years, 1) years, and they would hold
  #fixed(by-chance, 1) of #published.len() dates drawn at random from the scans, on average.
- *A hierarchy of bubbles* holds only as a description. Scanning does reveal starts at several time-scales, but
  it also does in #count(test("Random walks: the same", claim: "hierarchy")) random walks.
- *A faster than exponential rise* holds by the signs of the fitted parameters. We did not test the size of that
  acceleration, which may be negligible, or compare it with random walks.
- *That $tau$ locks into the true start.* The later panels of Figure 3 do give the July 1911 that the paper names. We
  score them against the drawn series' own start, which we infer to be 24 August.

The synthetic verdicts depend on the noise. We score the drawn series with noise of our own. On the paper's own
points, the stated protocol puts the first start over a year before May 1911. We also score the text's series
with its small noise. With the large one, #reg beats #np in only #count(test("large noise: it is nearer")) cases, and locks
into the start in #count(test("large noise: the last t2")).

= Limits and conclusion

Our findings have five limits.

- The published protocol is a reconstruction that the authors have not confirmed, and another might give the
  same figures. A match is consistent with the same computation, and does not show that the dates are right.
- Our search is not proven to find the best fit in every window.
- With #published.len() real panels, some of which overlap, one or two cases can change a verdict.
- The simulated bubbles are our own designs, and other designs would give other errors. The age at which the
  method starts to work was measured for one length of scan, under the stated protocol with its slope through
  the origin. We did not measure the published protocol's accuracy on them.
- Our prices may differ from the authors'.

Within those limits, Lagrange regularisation is a real improvement on the uncorrected cost. It gives a rough
date if the bubble fills a good part of the scan, and an accurate one only if prices also keep close to the model. Anyone who uses it should
report the range scanned, and show how $tau$ moves with that range. Neither a date nor a large $lambda$ is
evidence that there is a bubble.

= Code and data

The code comes with this article, under the MIT licence. `make figures` reruns notebooks 01 to 06, redraws the
figures, and checks the results against the committed tables. Notebook 06 defines each test in full.
`make studies` reruns the slower checks of notebook 13, `make montecarlo` redoes the planted bubbles, and
`make article` builds this text, whose results are read from those tables.

The search draws no random numbers, so no real date depends on a seed. The notebooks' simulations start from
seed 0, and the planted bubbles from seed 12,000. The file `docs/reproducing.md` gives the time, memory and disk
that each command needs. The results come from Python 3.11 on x86-64 Linux. The prices of IBovespa and SSEC may not
be redistributed, so Figures 2, 5 and 6 need a download, which we tested only against a local server with the
same files.

The paper's rule returns a date whether or not there is a bubble, so the code also offers a test for one
(`docs/guide.md`), on which nothing here rests.

#heading(numbering: none)[References]

#[
  #set text(size: 10pt)
  #set par(hanging-indent: 1em, spacing: 0.75em, justify: false)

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

  We read only the first of these. Johansen et al. and Filimonov and Sornette are given as it cites them. We know
  Gerlach et al. from its abstract, and the journal version only from citations of it.
]

#pagebreak()
#set figure(placement: none)
#heading(numbering: none)[Appendix A: the scorecard]

#[
  #show figure: set block(breakable: true)
  #figure(
    claim-table,
    caption: [
      Each claim of the paper, our verdict, and the tests behind it. A test is a statement that we checked
      in a number of cases, such as the #published.len() real panels or a set of simulated series. The last
      column says in how many of them it was true. A claim holds if each of its tests was true in at least
      80% of the cases, and fails if none was true in more than half. #reg is the paper's method, which gives
      the start $tau$ on the day $t_2$ by removing a trend $lambda$ from the cost #np. The "drawn series" is the
      synthetic bubble in the paper's figures, with our own noise, and "the text's" is the one that its text describes. Real
      panels use the published protocol unless another is named. The tests of whether $lambda$ tends to 0, and of the
      hierarchy, use the stated one, whose scans are longer. Grey rows are baselines, which are not scored.
    ],
  ) <claims>
]

#heading(numbering: none)[Appendix B: the paper's six figures, redrawn]

#figure(
  image("/figures/figure1_ols.pdf", width: 100%),
  caption: [
    The regression of the paper's script, whose slope, and with it the level, jumps 100 points before the end. It is
    fitted in windows of the last $N$
    points. Circles show one series. The curves are three costs of each window: the sum of squared residuals
    $chi^2$, the same per degree of freedom (#np), and that with its trend removed (#reg). Each run's curves
    are stretched to span 0 to 1, a scaling that we inferred, and then averaged. Bars are one standard deviation, and dashed lines mark
    the minima. Only #reg has a clear minimum at the change. The inset repeats the windows that lie after it.
  ],
) <regression-figure>

#figure(
  image("/figures/figure2_series.pdf", width: 100%),
  caption: [
    The log prices of the synthetic bubble, with our own noise, and of the three stock indices. Dashed red lines
    are the four days $t_2$ on which the paper's panels ask when a bubble began. The blue line is the true start
    of the synthetic bubble, which we infer to be 24 August 1911. The paper's text says 1 July.
  ],
)

#let panel-figure(file, subject, result) = figure(
  image(file, width: 100%),
  caption: [
    #subject, dated on four days $t_2$ under the published protocol (@protocols). The upper half of a panel shows
    the log price, and the fit from the estimated start $tau$ to $t_2$. Its dotted continuation is drawn as in
    the paper, and is no forecast. The lower half shows each window's fitting error, before (#np) and after
    (#reg) the trend $lambda$ is removed, at the date where the window starts and stretched to span 0 to 1. The
    lowest red triangle gives our $tau$, and the blue triangle marks the paper's. #result
  ],
)

#panel-figure("/figures/figure3_synthetic.pdf")[The synthetic bubble with our own noise][
  The blue line is the true start, which every estimate precedes.
] <synthetic-figure>
#panel-figure("/figures/figure4_sp500.pdf")[The S&P 500][All four dates are the paper's.]
#panel-figure("/figures/figure5_ibovespa.pdf")[Brazil's IBovespa][
  Three dates are the paper's, and the one asked for in 2006 is #whole(float(missed-date.days_off)) days later.
]
#panel-figure("/figures/figure6_ssec.pdf")[The Shanghai Composite (SSEC)][All four dates are the paper's.]
