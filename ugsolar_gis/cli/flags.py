"""Make a command's flags from the declared options, and its keywords from what was typed."""

import inspect
from collections.abc import Callable, Mapping
from contextlib import suppress
from inspect import Parameter
from math import isnan
from typing import Annotated, Any

import typer

from ugsolar_gis.cli.spelling import flag, respell_options
from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.options.declaring import REQUIRED, Group, Option, declared_options

Command = Callable[..., None]
_HEMISPHERES = {"lat": ("N", "S"), "lon": ("E", "W")}  # positive and negative


def with_flags(group: type[Group]) -> Callable[[Command], Command]:
    """Give a command one flag for each of a group's options, in place of its ``**given``."""

    def decorate(command: Command) -> Command:
        *own, _given = inspect.signature(command).parameters.values()
        parameters = [parameter.replace(kind=Parameter.KEYWORD_ONLY) for parameter in own]
        parameters += [_parameter(option) for option in declared_options(group)]
        vars(command)["__signature__"] = inspect.Signature(parameters)
        command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return command

    return decorate


def _parameter(option: Option) -> Parameter:
    """Describe an option as the parameter from which Typer makes its flag or argument."""
    value_type = str if option.name in _HEMISPHERES else option.kind  # an angle may be 2°15'N
    is_switch = value_type is bool
    help_text = respell_options(option.help_text())
    if option.repeatable:
        help_text += " Repeatable."

    default: object = None
    if option.default is REQUIRED:
        declaration = typer.Argument(metavar=option.metavar, help=help_text)
        default = REQUIRED
    elif option.name == "place":
        declaration = typer.Argument(metavar="PLACE", help=help_text, show_default=False)
    else:
        declaration = typer.Option(
            flag(option.name),
            help=help_text,
            metavar=None if is_switch else option.metavar,
            show_default=False,
            parser=_percentage if option.unit == "%" else None,
        )
        if is_switch:
            default = False

    takes_many = option.repeatable or option.name == "place"
    annotated: Any = Annotated  # made at run time, so no type checker can follow it
    annotation = annotated[list[str] if takes_many else value_type, declaration]
    return Parameter(option.name, Parameter.KEYWORD_ONLY, default=default, annotation=annotation)


def _percentage(text: str) -> float:
    """Read a number that may end in a percent sign."""
    try:
        return float(text.strip().removesuffix("%"))
    except ValueError:
        raise typer.BadParameter(f"'{text}' is not a percentage. Write it as 40 or 40%.") from None


def keywords(typed: Mapping[str, Any]) -> dict[str, Any]:
    """Turn the flags that were given into a job's keywords."""
    given = {name: value for name, value in typed.items() if value is not None}
    place_words = given.pop("place", None)
    if place_words:  # so that Fort Portal needs no quotes
        given["place"] = " ".join(place_words)
    if "column" in given:
        if not all("=" in pair for pair in given["column"]):
            raise UgsolarError("Write --column as ROLE=HEADER, for example --column ghi=Radiation.")
        given["column"] = dict(pair.split("=", 1) for pair in given["column"])
    for axis in _HEMISPHERES:
        if axis in given:
            given[axis] = _read_angle(given[axis], axis)
    return given


def _read_angle(text: str, axis: str) -> float:
    """Read a latitude or longitude, in decimal degrees or with minutes and a hemisphere."""
    from ugsolar_gis.inputs.values import parse_coordinate

    positive, negative = _HEMISPHERES[axis]
    with suppress(ValueError):
        angle = parse_coordinate(text, positive, negative)
        if not isnan(angle):
            return angle
    raise UgsolarError(f"`{axis}` '{text}' is not an angle. Write it as 2.25 or 2°15'{positive}.")
