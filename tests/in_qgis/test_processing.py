"""The Processing algorithms, and how their outputs load."""

import json
from pathlib import Path

import pytest
from driving import command_line, layers, project, rows_of, wait
from qgis import core


def test_algorithms_chain_in_a_model(panel, tmp_path):
    import processing

    model = core.QgsProcessingModelAlgorithm("chain")
    source = core.QgsProcessingModelChildParameterSource
    steps = {
        "ugsolar:map": {"OUTPUT": str(tmp_path / "m"), "DISTRICT": "Gulu, Lira"},
        "native:centroids": {"INPUT": ("ugsolar:map", "DISTRICTS")},
        "ugsolar:point": {
            "INPUT": ("native:centroids", "OUTPUT"),
            "OUTPUT": str(tmp_path / "p.gpkg"),
        },
    }
    for name, inputs in steps.items():
        step = core.QgsProcessingModelChildAlgorithm(name)
        step.setChildId(name)
        for key, value in inputs.items():
            given = (
                source.fromChildOutput(*value)
                if isinstance(value, tuple)
                else source.fromStaticValue(value)
            )
            step.addParameterSources(key, [given])
        model.addChildAlgorithm(step)
    output = core.QgsProcessingModelOutput("out")
    output.setChildOutputName("OUTPUT")
    model.childAlgorithm("ugsolar:point").setModelOutputs({"out": output})
    model.updateDestinationParameters()
    (name,) = [parameter.name() for parameter in model.destinationParameterDefinitions()]
    processing.run(model, {name: str(tmp_path / "p.gpkg")})
    points = list(core.QgsVectorLayer(str(tmp_path / "p.gpkg")).getFeatures())
    assert sorted(point["solar_district"] for point in points) == ["Gulu", "Lira"]
    assert all(point["spp"] == pytest.approx(point["mean"], rel=0.02) for point in points)


def test_the_toolbox_loads_one_group(panel, tmp_path):
    import processing

    processing.runAndLoadResults("ugsolar:map", {"OUTPUT": str(tmp_path / "m"), "DISTRICT": "Gulu"})
    wait(lambda: project.layerTreeRoot().findGroups())
    assert list(layers()) == ["Concentrated area", "Isodoses", "Districts", "Bands"]
    assert len(project.mapLayers()) == 4


def test_a_message_names_the_field_and_not_a_flag(panel, tmp_path):
    import processing

    with pytest.raises(core.QgsProcessingException, match="“Panel tilt” must be a number"):
        processing.run("ugsolar:map", {"OUTPUT": str(tmp_path / "m"), "TILT": 100})


def test_fit_validate_and_reproduce(panel, tmp_path):
    import processing

    table = tmp_path / "station é.csv"
    lines = (f"{m},{m / 15},{0.2 + 0.5 * m / 15}\n" for m in range(1, 13))
    table.write_text("month,rsh,kt\n" + "".join(lines))
    common = {"INPUT": str(table), "LAT": 1.0}
    fitted = processing.run("ugsolar:fit", {**common, "OUTPUT": str(tmp_path / "m.json")})["OUTPUT"]
    assert json.loads(Path(fitted).read_bytes())["coefficients"]["rsh"] == pytest.approx(0.5)
    tested = processing.run(
        "ugsolar:validate", {**common, "MODEL": f"fao,{fitted}", "OUTPUT": str(tmp_path / "v")}
    )
    assert [float(row["rmse"]) < 1e-6 for row in rows_of(tested["METRICS"])] == [False, True]
    paper = processing.run("ugsolar:reproduce", {"OUTPUT": str(tmp_path / "r")})
    assert len(rows_of(paper["TABLE3"])) == 20
    provider = core.QgsApplication.processingRegistry().providerById("ugsolar")
    assert all(len(algorithm.shortHelpString()) > 80 for algorithm in provider.algorithms())


def test_a_geopackage_opens_styled(tmp_path):
    command_line("map", "-o", tmp_path / "g", "--district=Gulu", "--format=gpkg")
    layer = core.QgsVectorLayer(f"{tmp_path}/g/isodoses.gpkg|layername=isodose_bands")
    assert len(layer.renderer().ranges()) == 8
