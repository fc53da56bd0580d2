"""Build the QGIS plugin's ZIP, with the toolkit's source inside. Needs only Python itself."""

import argparse
import io
import json
import re
import tarfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
TOOLKIT = ("pyproject.toml", "README.md", "LICENSE", "ugsolar_gis", "boundaries", "rasters")
# The plugin repository insists on these. The defaults use a domain that can never exist.
PUBLISHER = {
    "email": "publisher@example.invalid",
    "repository": "https://example.invalid/ugsolar-gis",
    "tracker": "https://example.invalid/ugsolar-gis/issues",
}


def files_in(path: Path) -> list[Path]:
    found = [path] if path.is_file() else sorted(path.rglob("[!.]*"))
    return [file for file in found if file.is_file() and "__pycache__" not in file.parts]


def toolkit_source(version: str) -> bytes:
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:gz") as archive:
        for file in (file for name in TOOLKIT for file in files_in(ROOT / name)):
            entry = tarfile.TarInfo(f"ugsolar_gis-{version}/{file.relative_to(ROOT).as_posix()}")
            entry.size, entry.mtime = file.stat().st_size, int(file.stat().st_mtime)
            archive.addfile(entry, io.BytesIO(file.read_bytes()))
    return packed.getvalue()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-o", "--output", type=Path, default=ROOT / "dist" / "ugsolar_qgis.zip")
    for key, placeholder in PUBLISHER.items():
        parser.add_argument(f"--{key}", default=placeholder)
    options = parser.parse_args()
    source = (ROOT / "ugsolar_gis" / "version.py").read_text(encoding="utf-8")
    version = re.findall(r'__version__ = "(.+)"', source)[0]
    districts = json.loads((ROOT / "boundaries" / "districts.geojson").read_bytes())["features"]

    contents = {
        file.relative_to(ROOT / "qgis_plugin").as_posix(): file.read_bytes()
        for file in files_in(ROOT / "qgis_plugin")
    }
    for key, value in {
        "version": version,
        **{key: vars(options)[key] for key in PUBLISHER},
    }.items():
        mark, text = f"@{key.upper()}@".encode(), value.replace("%", "%%").encode()
        contents["metadata.txt"] = contents["metadata.txt"].replace(mark, text)
    contents["LICENSE"] = (ROOT / "LICENSE").read_bytes()
    contents["districts.json"] = json.dumps(
        sorted(f["properties"]["district"] for f in districts)
    ).encode()
    contents[f"toolkit/ugsolar_gis-{version}.tar.gz"] = toolkit_source(version)

    options.output.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(options.output, "w") as archive:
        for name, data in contents.items():
            entry = zipfile.ZipInfo(f"ugsolar_qgis/{name}")
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    print(f"Wrote {options.output}")


if __name__ == "__main__":
    main()
