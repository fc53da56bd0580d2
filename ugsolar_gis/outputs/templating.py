"""The Jinja templates, with every value escaped unless it is marked as ours."""

from functools import cache

import jinja2


@cache
def _environment() -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.PackageLoader("ugsolar_gis.outputs"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


def load_template(name: str) -> jinja2.Template:
    """Load a file of the ``templates`` folder."""
    return _environment().get_template(name)
