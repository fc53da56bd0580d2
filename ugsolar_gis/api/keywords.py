"""Give public functions their keywords and docstrings from the declared options."""

import inspect
import re
import textwrap
from collections.abc import Callable, Iterable
from functools import wraps
from typing import ParamSpec, TypeVar, cast

from ugsolar_gis.options.declaring import REQUIRED, Group, Option, declared_options, group_signature

Parameters = ParamSpec("Parameters")
AnyGroup = TypeVar("AnyGroup", bound=Group)
Returned = TypeVar("Returned")

_HELP_WIDTH = 84  # characters
_TYPES_IN_WORDS = {
    "CrsLike": "str, int or CRS",
    "File": "path",
    "ModelLike": "str, path, model or fit",
    "RasterLike": "path or DataArray",
    "TableLike": "path or DataFrame",
    "VectorLike": "path or GeoDataFrame",
    "LayerLike": "str, GeoDataFrame, boolean DataArray, (either, metres)",
    "ProfileLike": "str, path, DataFrame, Series or list of kW",
    "Loads": "a list, array or Series with one for each place",
    "Degrees": "float, list, array or Series",
}


def takes_options(
    group: Callable[Parameters, AnyGroup],
) -> Callable[[Callable[[AnyGroup], Returned]], Callable[Parameters, Returned]]:
    """Turn a function of one group of options into a function of those options as keywords.

    The group checks their values, and gives the new function its signature and docstring.
    """
    group_type = cast(type[Group], group)

    def decorate(function: Callable[[AnyGroup], Returned]) -> Callable[Parameters, Returned]:
        @wraps(function, assigned=("__module__", "__name__", "__qualname__"))
        def call(*args: Parameters.args, **kwargs: Parameters.kwargs) -> Returned:
            try:
                options = group(*args, **kwargs)
            except TypeError as error:
                raise TypeError(f"{function.__name__}() {error}") from None
            return function(options)

        call.__doc__ = _fill_docstring(function, declared_options(group_type))
        del call.__wrapped__  # or editors would show the function of a group
        returns = function.__annotations__["return"]
        vars(call)["__signature__"] = group_signature(group_type).replace(return_annotation=returns)
        return call

    return decorate


def documents_options(
    *groups: type[Group],
) -> Callable[[Callable[Parameters, Returned]], Callable[Parameters, Returned]]:
    """Describe those of a plain function's arguments that are options of ``groups``."""
    known = {option.name: option for group in groups for option in declared_options(group)}

    def decorate(function: Callable[Parameters, Returned]) -> Callable[Parameters, Returned]:
        names = inspect.signature(function).parameters
        options = [known[name] for name in names if name in known]
        function.__doc__ = _fill_docstring(function, options)
        return function

    return decorate


def _fill_docstring(function: object, options: Iterable[Option]) -> str:
    """Give a function's docstring, with an entry for each option in place of ``{options}``."""
    entries = "\n".join(_docstring_entry(option) for option in options)
    return inspect.cleandoc(function.__doc__ or "").replace("{options}", entries)


def _docstring_entry(option: Option) -> str:
    """Describe an option in NumPy's style."""
    heading = f"{option.name} : {_type_in_words(option.annotation)}"
    if option.default is None:
        heading += ", optional"
    elif option.default is not REQUIRED:
        heading += f", default {option.default!r}"
    text = textwrap.indent(textwrap.fill(option.help_text(), _HELP_WIDTH), "    ")
    return f"{heading}\n{text}"


def _type_in_words(annotation: str) -> str:
    """Put a type annotation into words.

    >>> _type_in_words("TableLike | Sequence[TableLike] | None")
    'path or DataFrame or a list of them'
    """
    words = annotation.removesuffix(" | None").replace(" | ", " or ")
    words = re.sub(r"\w+\[\w+Like\]", "a list of them", words)
    return re.sub(r"\w+", lambda name: _TYPES_IN_WORDS.get(name.group(), name.group()), words)
