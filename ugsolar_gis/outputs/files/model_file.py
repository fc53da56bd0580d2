"""A fitted model as ``MODEL.json``."""

import json

from ugsolar_gis.atomic import StrPath
from ugsolar_gis.jobs.stations.fitting import FittedModel
from ugsolar_gis.outputs.files.replacing import check_replaceable, make_content_test, replacing_file
from ugsolar_gis.outputs.files.run_description import Run, input_checksums, run_record

_KEPT_OF_RUN = ("software", "version", "options", "inputs", "warnings", "readings")


def save_model(result: FittedModel, run: Run, path: StrPath) -> None:
    """Write a fitted model with a record of its run. Only a model file is replaced."""
    is_model_file = make_content_test(b'"format_version"', b'"equations"')
    check_replaceable(path, is_model_file, "a model file", run.inputs)
    record = run_record(run, inputs=input_checksums(run.inputs))
    document = result.document | {"run": {key: record[key] for key in _KEPT_OF_RUN}}
    text = json.dumps(document, indent=1, ensure_ascii=False, allow_nan=False)
    with replacing_file(path) as scratch:
        scratch.write_text(text + "\n", encoding="utf-8")
