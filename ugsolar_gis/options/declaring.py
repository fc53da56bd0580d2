"""What an option is, and the frozen groups that check their values when they are made."""

from inspect import Parameter, Signature
from typing import Any, NamedTuple, Self, TypeVar, dataclass_transform

from ugsolar_gis.errors import check_exclusive, check_range, match_name

REQUIRED: object = Parameter.empty  # the default of an option that must be given
_TYPES = {"float": float, "int": int, "bool": bool}


class Option(NamedTuple):
    """One option: a keyword in Python, and a flag on the command line."""

    help: str
    metavar: str = "X"  # what stands for its value in the command's help
    unit: str | None = None
    default: object = None
    otherwise: str | None = None  # what is done without a value, in words
    within: tuple[float, float] | None = None  # the lowest and highest values allowed
    choices: tuple[str, ...] = ()
    excludes: tuple[str, ...] = ()  # the options that cannot be given with it
    repeatable: bool = False
    for_each_place: bool = False  # whether it may be many values, which the job then checks
    # Its group fills in these three.
    name: str = ""
    annotation: str = ""
    positional: bool = False

    @property
    def kind(self) -> type:
        """The type that the annotation starts with: float, int or bool, or else str."""
        first_word = self.annotation.split()[0]
        return _TYPES.get(first_word, str)

    def help_text(self) -> str:
        """Write its help, with its choices, unit and default."""
        text = self.help
        if self.choices:
            text += f": {', '.join(self.choices)}"
        if self.unit is not None:
            text += f", in {self.unit}"
        default = self._default_in_words()
        if default is None:
            return f"{text}."
        return f"{text}. Default: {default}."

    def _default_in_words(self) -> str | None:
        if self.otherwise is not None:
            return self.otherwise
        if isinstance(self.default, float):
            return f"{self.default:,.10g}"
        if isinstance(self.default, str):
            return self.default
        return None

    def check_value(self, value: Any) -> object:
        """Refuse a value that is not allowed. Return the one to use, or the default for None."""
        if value is None:
            return None if self.default is REQUIRED else self.default
        if self.for_each_place and _is_many_values(value):
            return value
        if self.choices:
            return match_name(value, self.choices, f"`{self.name}`")
        if self.within is None:
            return value
        lowest, highest = self.within
        is_whole = self.kind is int
        check_range(value, lowest, highest, f"`{self.name}`", whole=is_whole)
        return int(value) if is_whole else value


def _is_many_values(value: object) -> bool:
    """Tell whether a value is a list, a tuple, an array or a Series, without importing NumPy."""
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0


option: Any = Option  # as a field's default, where a type checker expects the field's own type
Part = TypeVar("Part", bound="Group")


@dataclass_transform(frozen_default=True, kw_only_default=True)
class Group:
    """Options that belong together. A job's options inherit from the groups that it takes.

    Type checkers see a frozen dataclass. Real ones would add a fifth to the time of ``--help``.
    """

    def __init_subclass__(cls, kw_only: bool = True) -> None:
        """Tell each option of a new group its name, its annotation and whether it is positional."""
        for name, annotation in cls.__annotations__.items():
            unnamed = getattr(cls, name)
            named = unnamed._replace(name=name, annotation=annotation, positional=not kw_only)
            setattr(cls, name, named)

    def __init__(self, *args: object, **kwargs: object) -> None:
        arguments = group_signature(type(self)).bind(*args, **kwargs).arguments
        options = declared_options(type(self))
        values = {each.name: each.check_value(arguments.get(each.name)) for each in options}
        for each in options:
            rivals = [*each.excludes, each.name]
            # A switch that is off counts as not given.
            check_exclusive(**{name: values[name] for name in rivals if values[name] is not False})
        vars(self).update(values)  # as ``__setattr__`` would refuse them

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"{type(self).__name__} is frozen")

    def given_values(self) -> dict[str, object]:
        """Return the options that have a value, whether the user's or a default."""
        return {name: value for name, value in vars(self).items() if value is not None}

    def replace(self, **changes: object) -> Self:
        """Make a copy with some values changed."""
        values = vars(self) | changes
        return type(self)(**values)

    def part(self, group: type[Part]) -> Part:
        """Make one inherited group by itself, free of the inputs that the others may hold."""
        values = {each.name: vars(self)[each.name] for each in declared_options(group)}
        return group(**values)


def declared_options(group: type[Group]) -> list[Option]:
    """List a group's options, the positional first. Its own replace its bases' of the same name."""
    options: dict[str, Option] = {}
    for base in group.__mro__:
        for member in vars(base).values():
            if isinstance(member, Option):
                options.setdefault(member.name, member)
    positional = [each for each in options.values() if each.positional]
    keyword_only = [each for each in options.values() if not each.positional]
    return positional + keyword_only


def group_signature(group: type[Group]) -> Signature:
    """Make the signature of a function that takes a group's options."""
    parameters = []
    for each in declared_options(group):
        kind = Parameter.POSITIONAL_OR_KEYWORD if each.positional else Parameter.KEYWORD_ONLY
        parameters.append(
            Parameter(each.name, kind, default=each.default, annotation=each.annotation)
        )
    return Signature(parameters)
