"""``MODEL.json``."""

import json

from ugsolar_gis.atomic import StrPath
from ugsolar_gis.jobs.stations.fitting import FittedModel
from ugsolar_gis.outputs.files.record import Run, input_checksums, run_record
from ugsolar_gis.outputs.files.replacing import check_replaceable, mentions, replacing_file


def save_model(result: FittedModel, run: Run, path: StrPath) -> None:
    check_replaceable(
        path, mentions(b'"format_version"', b'"equations"'), "a model file", run.inputs
    )
    record = run_record(run, inputs=input_checksums(run.inputs))
    kept = "software", "version", "options", "inputs", "warnings", "readings"
    made = {key: record[key] for key in kept}
    text = json.dumps(
        result.document | {"run": made}, indent=1, ensure_ascii=False, allow_nan=False
    )
    with replacing_file(path) as scratch:
        scratch.write_text(text + "\n", encoding="utf-8")
