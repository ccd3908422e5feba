// Every result that article.typ quotes, read from the committed tables.
// Write each file's path out whole, from the root: scripts/build_article.py finds them by that.

// ---- Arithmetic and formats

#let median(values) = {
  let sorted = values.sorted()
  let middle = (sorted.len() - 1) / 2
  (sorted.at(calc.floor(middle)) + sorted.at(calc.ceil(middle))) / 2
}

#let correlation(xs, ys) = {
  let centred(values) = values.map(value => value - values.sum() / values.len())
  let dot(a, b) = centred(a).zip(centred(b)).map(pair => pair.product()).sum()
  dot(xs, ys) / calc.sqrt(dot(xs, xs) * dot(ys, ys))
}

// The least-squares slope of ys on xs, and its standard error.
#let slope(xs, ys) = {
  let spread(values) = {
    let mean = values.sum() / values.len()
    calc.sqrt(values.map(value => calc.pow(value - mean, 2)).sum())
  }
  let r = correlation(xs, ys)
  let unit = spread(ys) / spread(xs)
  (value: r * unit, error: unit * calc.sqrt((1 - r * r) / (xs.len() - 2)))
}

// A half goes to the even number, as in the notebooks.
#let whole(value) = {
  let is-half = calc.fract(calc.abs(value)) == 0.5
  let rounded = int(if is-half { 2 * calc.round(value / 2) } else { calc.round(value) })
  str(rounded).replace(regex("(\d)(\d{3})$"), found => found.captures.join(","))
}

// For a value that is not negative.
#let fixed(value, digits) = {
  let units = str(int(calc.round(value * calc.pow(10, digits))))
  let padded = "0" * calc.max(digits + 1 - units.len(), 0) + units
  padded.slice(0, -digits) + "." + padded.slice(-digits)
}

#let ratio(value) = if value >= 10 { whole(value) } else { fixed(value, 2) }
#let three-figures(value) = {
  let digits = 2 - calc.floor(calc.log(value))
  if digits > 0 { fixed(value, digits) } else { whole(value) }
}
#let in-words(number) = "none one two three four five six seven eight nine".split().at(number)
#let percent(share) = whole(100 * share) + "%"
#let plus-minus(value, error) = whole(value) + "\u{a0}±\u{a0}" + whole(error)
#let span(values, format) = format(calc.min(..values)) + " to " + format(calc.max(..values))

// ---- Tables

#let load(path) = csv(path, row-type: dictionary)
#let where(rows, ..wanted) = rows.filter(row => {
  wanted.named().pairs().all(((name, value)) => row.at(name) == value)
})
#let only(rows) = {
  assert(rows.len() == 1, message: "expected one row of a table, and found " + str(rows.len()))
  rows.first()
}
#let numbers(rows, name) = rows.map(row => row.at(name)).filter(cell => cell != "").map(float)
#let days-off(rows) = numbers(rows, "days_off").map(calc.abs)
#let within(rows, days) = days-off(rows).filter(off => off <= days).len()
#let exact(rows) = within(rows, 0)
#let close-lambdas(rows) = numbers(rows, "lam_ratio").filter(x => calc.abs(x - 1) <= 0.06).len()
#let day(text) = {
  let (year, month, day) = text.split("-").map(int)
  datetime(year: year, month: month, day: day)
}

// ---- The panels of Figures 3 to 6

#let names = (synthetic: "Synthetic", sp500: "S&P 500", ibovespa: "IBovespa", ssec: "SSEC")
#let real(rows) = rows.filter(row => row.series != "synthetic")
#let printed = load("/data/published.csv")
#let panels = load("/data/verdict.csv")
#let published = real(where(panels, protocol: "published"))
#let stated = real(where(panels, protocol: "stated"))
#let synthetic = where(panels, protocol: "published", series: "synthetic")
// The paper's own synthetic points, at the first and the last step from one protocol to the other.
#let ladder = load("/data/ladder_summary.csv")
#let drawn-stated = where(load("/data/drawing.csv"), step: "0")
#let drawn = where(load("/data/drawing.csv"), step: str(ladder.len() - 1))
#let sixteen = drawn + published
#let unmatched-step = ladder.filter(row => row.source != "our own matching").last()
#let drawing-residuals = numbers(load("/data/drawing_residuals.csv"), "root_mean_square")
#let filled = real(printed).map(row => (day(row.t2) - day(row.tau)).days() / int(row.longest_days))

#let choice(label) = where(load("/data/choices.csv"), change: label)
#let bounds(kind) = load("/data/bounds.csv").filter(row => row.change.starts-with(kind))
#let literal = where(load("/data/claims/literal.csv"), change: "both")
#let regression(version) = only(where(load("/data/ols/summary.csv"), version: version))
#let gaps = only(where(load("/data/curve_gaps.csv"), series: "all"))
#let scipy = load("/data/scipy.csv")
#let scipy-lambda = calc.max(..scipy.map(row => calc.abs(float(row.lam_scipy) / float(row.lam) - 1)))
#let stuck = load("/data/panels/ssec_miss.csv").last()
#let slipped = load("/data/panels/ibovespa_miss.csv").filter(row => {
  let is-long = day(row.t1).year() == 2004 and day(row.t1).month() < 8
  is-long and row.drawn != "" and float(row.ours) - float(row.drawn) > 0.005
})

#let sweep = load("/data/longest_window.csv")
#let common-lengths = sweep.map(row => row.longest_days).dedup()
#let most-kept(days) = {
  calc.max(..common-lengths.map(length => within(where(sweep, longest_days: length), days)))
}
#let stated-windows = only(stated.map(row => row.windows).dedup())

// ---- The claims

#let tests = load("/data/claims.csv")
#let verdicts = load("/data/claims/verdicts.csv")
#let test(words, claim: "") = only(tests.filter(row => words in row.test and claim in row.claim))
#let count(row) = whole(int(row.at("true"))) + " of " + whole(int(row.cases))
#let share(row) = percent(float(row.number))
#let verdict(words) = only(verdicts.filter(row => words in row.claim)).verdict
#let interval-years = median(load("/data/claims/dates.csv").map(row => {
  (day(row.tau_latest) - day(row.tau_earliest)).days() / 365.25
}))
#let by-chance = numbers(load("/data/claims/dates.csv"), "scan_inside").sum()

#let errors = load("/data/claims/errors.csv")
#let lead-over-guess(bubbles) = {  // in standard errors, as if the two were independent
  let of(method) = only(where(errors, bubbles: bubbles, age: "all", method: method))
  let (ours, guess) = (of("χ²λ, origin"), of("constant guess"))
  let error = calc.norm(float(ours.standard_error), float(guess.standard_error))
  (float(guess.median) - float(ours.median)) / error
}
#let error(bubbles, age, method) = {
  let row = only(where(errors, bubbles: bubbles, age: age, method: method))
  plus-minus(float(row.median), float(row.standard_error))
}
#let simulated(bubbles) = {
  whole(int(only(where(errors, bubbles: bubbles, age: "all", method: "χ²np")).series))
}

// The age from which χ²λ has the smaller median error in every group of 50 days.
#let turning-age(bubbles) = {
  let rows = where(load("/data/claims/ages.csv"), bubbles: bubbles)
  let behind = where(rows, method: "χ²λ, origin").filter(row => {
    float(row.median) >= float(only(where(rows, age: row.age, method: "χ²np")).median)
  })
  calc.max(..numbers(behind, "age")) + 25
}

// ---- λ and volatility

#let volatility = load("/data/volatility.csv")
#let walks = where(volatility, prices: "walk")
#let markets = where(volatility, prices: "real").map(row => {
  row + (lam: only(where(printed, series: row.series, t2: row.t2)).lam)
})
#let lambda-over-v(rows) = median(rows.map(row => float(row.lam) / float(row.v)))
#let logs = (numbers(markets, "v").map(calc.ln), numbers(markets, "lam").map(calc.ln))
#let lambda-follows-v = correlation(..logs)
#let lambda-power = slope(..logs)

#let planted = (idealised: load("/data/montecarlo/rules.csv"), realistic: load("/data/montecarlo/contest.csv"))
#let lowest-price-error(bubbles) = median(numbers(planted.at(bubbles), "lowest price").map(calc.abs))
