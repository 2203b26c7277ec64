"""The demo: fictional banks, simulated on the real S&P 500 history that the `arch` package ships."""

from functools import cache
from importlib.metadata import distribution

import pandas as pd

from analytics.dataset import Dataset
from analytics.result import Note
from analytics.simulation.system import System, simulate_system
from analytics.simulation.truth import Truth
from analytics.steps import shared_step
from ingest.reference import with_reference

SEED = 1
FIRST_DAY, LAST_DAY = "2003-01-02", "2018-12-31"
NOTE = Note(
    "These data are simulated. The banks, their countries and their official list are fictional; "
    "only the S&P 500 is real."
)


@cache
def demo_dataset() -> Dataset:
    """The same data set on every call. Callers share it, so none may change its tables."""
    dataset = Dataset(
        _system().tables,
        name="Demo (simulated)",
        simulated=True,
        currency="EUR",
        scale=1e6,
        indicator_scale=1e6,
        notes=(NOTE,),
    )
    return with_reference(dataset)


def demo_truth() -> Truth:
    """What was planted in the demo."""
    return _system().truth


@cache
def _system() -> System:
    return shared_step(simulate_system)(sp500().loc[FIRST_DAY:LAST_DAY], SEED)


def sp500() -> pd.Series:
    """The index's daily closes, 1999 to 2018."""
    # Read by path, since importing arch takes seconds.
    path = distribution("arch").locate_file("arch/data/sp500/sp500.csv.gz")
    history = pd.read_csv(str(path), index_col="Date", parse_dates=True, date_format="%m/%d/%Y")
    return history["Adj Close"].rename("S&P 500").rename_axis("date")
