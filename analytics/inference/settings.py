"""The settings of the joint draws and the tests. Analyses built on the draws extend `DrawSettings`."""

from typing import Literal

from analytics.dataset import Dataset
from analytics.measures.definitions import describe
from analytics.measures.panels import available_measures
from analytics.measures.settings import MeasureSettings
from analytics.settings import Settings, setting


class ResamplingSettings(MeasureSettings):
    draws: int = setting(
        1000,
        "Draws",
        "How many times the dates are resampled. More draws steady the bounds, and take longer.",
        advanced=True,
        ge=20,
        le=10_000,
    )
    block_length: int = setting(
        0,
        "Block length",
        "How many consecutive dates are drawn together when refitting. 0 sets it from the number of dates.",
        advanced=True,
        ge=0,
    )


class _Subject(Settings):
    """A class of its own so that these two come first in a form."""

    measure: str = setting("delta_covar", "Measure", "The measure of systemic risk that ranks the banks.")
    method: Literal["refit", "paper"] = setting(
        "refit",
        "Method",
        "Refitting counts the error in the model itself. The published method leaves that out, so its "
        "intervals can be far too narrow.",
        labels={"refit": "Refit the model on each draw", "paper": "As published (too narrow)"},
    )


class DrawSettings(ResamplingSettings, _Subject):
    @classmethod
    def options(cls, dataset: Dataset) -> dict[str, dict[str, str]]:
        from analytics.inference.draws import PROVIDERS  # the providers import these settings

        available = available_measures(dataset)
        measures = {name: describe(name).label for name in PROVIDERS if name in available}
        return {**super().options(dataset), "measure": measures}


class LevelSettings(Settings):
    """What the dominance, event and sector tests share."""

    alpha: float = setting(
        0.05,
        "Significance level",
        "The accepted chance of a false alarm: 0.05 is 1 in 20.",
        advanced=True,
        gt=0,
        le=0.25,
    )
