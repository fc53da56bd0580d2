"""What every report holds around its subject: its heading, and all its notes by kind."""

import datetime

from ugsolar_gis.jobs.isodoses.result import IsodoseMap
from ugsolar_gis.journal import Journal
from ugsolar_gis.notes import Assumption, Caution, Credit, brief_forms, notes_of_kind
from ugsolar_gis.solar.uncertainty import (
    Errors,
    format_with_uncertainty,
    round_to_uncertainty,
    uncertainty_notes,
)
from ugsolar_gis.version import __version__


def page_parts(
    result: IsodoseMap, notes: list[str], credits: list[str], errors: Errors, journal: Journal
) -> dict[str, object]:
    """Give what ``page.html`` needs. A note of no other kind goes with the methods."""
    return {
        "place": result.area.name,
        "source": result.about.name,
        "version": __version__,
        "date": datetime.date.today().isoformat(),
        "warnings": journal.warnings,
        "readings": journal.readings(),
        "cautions": notes_of_kind(notes, Caution),
        "assumptions": notes_of_kind(notes, Assumption),
        "methods": [note for note in notes if not isinstance(note, Caution | Assumption | Credit)],
        "credits": [*credits, *notes_of_kind(notes, Credit)],
        "errors": errors,
        "plus_or_minus": " ".join(brief_forms(uncertainty_notes(errors), Caution)),
        "with_uncertainty": format_with_uncertainty,
        "round_to_uncertainty": round_to_uncertainty,
    }
