"""The kinds of note that a result carries, so that each output can choose which to show.

Every kind is a ``str``. Users get them as plain text, since h5py and YAML refuse subclasses.
"""

from collections.abc import Iterable


class Caution(str):
    """A limit of the result that could change a decision."""


class Assumption(str):
    """A value that was taken, and that the user may know better."""


class Method(str):
    """How a figure was worked out."""


class Credit(str):
    """Whose data or model was used."""


class Reading(str):
    """What the parts of one input were taken for."""

    brief: str  # the chief parts, and the first few that were not used
    gist: str  # the input and its first use, to be listed among many


def as_plain_text(notes: Iterable[str]) -> list[str]:
    """Drop the notes' kinds."""
    return [str(note) for note in notes]


def of_kind(notes: Iterable[str], *kinds: type[str]) -> list[str]:
    """Select the notes that are of any of ``kinds``, in their order.

    >>> of_kind([Method("By contours."), Caution("It is rough.")], Caution)
    ['It is rough.']
    """
    return [note for note in notes if isinstance(note, kinds)]
