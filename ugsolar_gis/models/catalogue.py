"""Every built-in model, by name."""

from functools import cache

from ugsolar_gis.bundle import REGIONS
from ugsolar_gis.errors import choose
from ugsolar_gis.models.calibrated import calibrated
from ugsolar_gis.models.chain import Model
from ugsolar_gis.models.papers import clearness
from ugsolar_gis.models.papers.classical import classical, mubiru_inverse
from ugsolar_gis.models.papers.printed import printed_table
from ugsolar_gis.models.papers.published import published
from ugsolar_gis.models.papers.sunshine import sunshine_model

EQUATIONS = {
    f"clearness-{scope}-{time}": (scope, time)
    for scope in clearness.SCOPES
    for time in clearness.TIMES
}


@cache
def built_in() -> dict[str, Model]:
    """All models, unusable equations included."""
    models = [
        calibrated(),
        published(),
        *map(classical, printed_table("classical")),
        mubiru_inverse(),
        *map(sunshine_model, ("National", *REGIONS)),
        *map(clearness.clearness_model, clearness.SCOPES),
        *(clearness.clearness_model(*equation) for equation in EQUATIONS.values()),
    ]
    return {model.name: model for model in models}


def model_named(name: str) -> Model:
    """The built-in model ``name``; an unusable equation is refused."""
    name = choose(name, built_in(), "model")
    if name in EQUATIONS:
        clearness.check_usable(*EQUATIONS[name])
    return built_in()[name]
