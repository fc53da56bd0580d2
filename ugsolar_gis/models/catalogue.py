"""Every built-in model, by name."""

from functools import cache

from ugsolar_gis.bundle import REGIONS
from ugsolar_gis.errors import match_name
from ugsolar_gis.models.calibrated import calibrated_model
from ugsolar_gis.models.chain import Model
from ugsolar_gis.models.papers import clearness
from ugsolar_gis.models.papers.classical import classical_model, mubiru_inverse
from ugsolar_gis.models.papers.printed_tables import printed_table
from ugsolar_gis.models.papers.published import published_model
from ugsolar_gis.models.papers.sunshine import sunshine_model

# The scope and time of each printed clearness equation, by its model's name.
CLEARNESS_EQUATIONS = {
    f"clearness-{scope}-{time}": (scope, time)
    for scope in clearness.SCOPES
    for time in clearness.TIMES
}


@cache
def built_in_models() -> dict[str, Model]:
    """Make all the models, unusable equations included."""
    models = [calibrated_model(), published_model()]
    models += [classical_model(name) for name in printed_table("classical")]
    models.append(mubiru_inverse())
    models += [sunshine_model(scope) for scope in ("National", *REGIONS)]
    models += [clearness.clearness_model(scope) for scope in clearness.SCOPES]
    models += [
        clearness.clearness_model(scope, time) for scope, time in CLEARNESS_EQUATIONS.values()
    ]
    return {model.name: model for model in models}


def model_named(name: str) -> Model:
    """Find the built-in model ``name``, and refuse an unusable equation."""
    name = match_name(name, built_in_models(), "model")
    if name in CLEARNESS_EQUATIONS:
        clearness.check_usable(*CLEARNESS_EQUATIONS[name])
    return built_in_models()[name]
