from benchmarks import budgets, harness
from benchmarks.budgets import commands, growth, in_browser, payloads
from benchmarks.budgets.budget import HEADINGS

PARTS = {
    "help": commands.help_text,
    "pages": in_browser.starts_and_pages,
    "measures": commands.measures,
    "overview": commands.overview,
    "intervals": commands.intervals,
    "pack": commands.pack,
    "tenfold": commands.tenfold,
    "growth": growth.growth,
    "payloads": payloads.largest,
}

if __name__ == "__main__":
    harness.main(budgets.__doc__, HEADINGS, PARTS)
