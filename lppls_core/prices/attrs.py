"""The keys under which prices and tables say where they came from, in pandas' ``attrs``.

A user holds a plain Series or DataFrame between two calls, so this is the only place for such
notes. No fit depends on them. docs/price-files.md and docs/screening.md describe them for users.
"""

SOURCE = "source"  # the file, cache or download
LABEL = "label"  # the name for a plot's title
COLUMN = "column"  # the header of the column that was read
DROPPED = "dropped"  # how many rows were left out
REPORT = "report"  # one line on what was read
ACCOUNT = "account"  # what became of every column and row
JUMPS = "jumps"  # the splits and bad prices that resampling may since have hidden

# The tools' tables of many dates or series have a REPORT, and these.
ACCOUNTS = "accounts"  # the ACCOUNT of each file or frame
FAILURES = "failures"  # each series that was left out, with the reason
RULE = "rule"  # the rule that chose the dates
