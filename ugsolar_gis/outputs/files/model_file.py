"""``MODEL.json``."""

import json
from pathlib import Path

from ugsolar_gis.atomic import StrPath, output_file
from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.jobs.stations.fitting import FittedModel
from ugsolar_gis.outputs.files.record import Run, run_record


def save_model(result: FittedModel, run: Run, path: StrPath) -> None:
    if Path(path).expanduser().resolve() in [source.resolve() for source in run.inputs]:
        raise UgsolarError(f"{path} is the input file. Choose another name.")
    record = run_record(run)
    made = {key: record[key] for key in ("software", "version", "options", "inputs", "warnings")}
    text = json.dumps(
        result.document | {"run": made}, indent=1, ensure_ascii=False, allow_nan=False
    )
    with output_file(path) as scratch:
        scratch.write_text(text + "\n", encoding="utf-8")
