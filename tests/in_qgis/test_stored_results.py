"""The results folders of earlier releases open as styled layers."""

import shutil
from pathlib import Path

import pytest
from qgis import core

STORED = Path(__file__).parents[1] / "promises/stored"


@pytest.mark.parametrize("release", ["0.1", "0.2"])
def test_a_results_folder_opens(release, tmp_path):
    from ugsolar_qgis import results  # once the ZIP is installed

    folder = Path(shutil.copytree(STORED / release / "results", tmp_path / "results"))
    project = core.QgsProject()
    results.load(folder, project)
    layers = {layer.name(): layer for layer in project.mapLayers().values()}
    assert {"Bands", "Districts", "Isodoses", "Concentrated area"} <= set(layers)
    assert all(layer.isValid() for layer in layers.values())
    assert layers["Bands"].featureCount() == 2
    assert layers["Bands"].renderer().type() != "singleSymbol"
