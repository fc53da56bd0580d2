"""Build the QGIS plugin's ZIP, with the toolkit's source inside. Needs only Python and pip."""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
# The plugin repository insists on these. The defaults use a domain that can never exist.
PUBLISHER = {
    "email": "publisher@example.invalid",
    "repository": "https://example.invalid/ugsolar-gis",
    "tracker": "https://example.invalid/ugsolar-gis/issues",
}


class Platform(NamedTuple):
    target: str  # as uv names it
    tags: list[str]  # the wheels that pip may take for it


MACOS = 14
PLATFORMS = {
    "windows": Platform("x86_64-pc-windows-msvc", ["win_amd64"]),
    "linux": Platform(
        "x86_64-manylinux_2_28",
        [*(f"manylinux_2_{minor}_x86_64" for minor in range(28, 4, -1)), "manylinux2014_x86_64"],
    ),
    "macos": Platform("aarch64-apple-darwin", [f"macosx_{MACOS}_0_arm64"]),
    "macos-intel": Platform("x86_64-apple-darwin", [f"macosx_{MACOS}_0_x86_64"]),
}


def files_in(path: Path, inside: str, base: Path = ROOT) -> dict[str, bytes]:
    """A file, or a folder's files, by their names in the ZIP."""
    found = [path] if path.is_file() else sorted(path.rglob("[!.]*"))
    return {
        inside + file.relative_to(base).as_posix(): file.read_bytes()
        for file in found
        if file.is_file() and "__pycache__" not in file.parts
    }


def toolkit() -> dict[str, bytes]:
    """All that pip needs to build it, and no more."""
    wheel = PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]
    patterns = [
        "pyproject.toml",
        PROJECT["project"]["readme"],
        *PROJECT["project"]["license-files"],
    ]
    patterns += [*wheel["packages"], *wheel["force-include"]]
    paths = (path for pattern in patterns for path in ROOT.glob(pattern))
    return {name: data for path in paths for name, data in files_in(path, "toolkit/").items()}


def metadata(text: bytes, publisher: dict[str, str]) -> bytes:
    source = (ROOT / "ugsolar_gis" / "version.py").read_text(encoding="utf-8")
    version = re.findall(r'__version__ = "(.+)"', source)[0]
    for key, value in ({"version": version} | publisher).items():
        text = text.replace(f"@{key.upper()}@".encode(), value.replace("%", "%%").encode())
    return text


def wheels(platform: str, python: str) -> dict[str, bytes]:
    """Every library for another computer. uv chooses them, as pip would use this one's markers."""
    target, tags = PLATFORMS[platform]
    wanted = [*PROJECT["project"]["dependencies"], *PROJECT["build-system"]["requires"]]
    with tempfile.TemporaryDirectory() as scratch:
        folder, pip = Path(scratch), ["-m", "pip", "--quiet"]
        (folder / "wanted.in").write_text("\n".join(wanted), encoding="utf-8")
        common = ["--only-binary=:all:", f"--python-version={python}"]
        resolve = ["-m", "uv", "--quiet", "pip", "compile", "wanted.in", "-o", "chosen.txt"]
        download = [*pip, "download", "--no-deps", "-r", "chosen.txt", "-d", "wheels"]
        steps = {
            "get uv, which chooses the libraries": [*pip, "install", "--target=tools", "uv"],
            "choose the libraries": [*resolve, *common, f"--python-platform={target}"],
            "download the libraries": [*download, *common, *(f"--platform={t}" for t in tags)],
        }
        settings = {"PYTHONPATH": str(folder / "tools"), "MACOSX_DEPLOYMENT_TARGET": f"{MACOS}.0"}
        settings["UV_PYTHON"] = sys.executable
        for what, step in steps.items():
            print(f"Going to {what}...", flush=True)
            done = subprocess.run([sys.executable, *step], cwd=folder, env=os.environ | settings)
            if done.returncode:
                sys.exit(
                    f"Could not {what} for {platform} and Python {python}; the lines above say "
                    "why. Check the connection, or choose another Python."
                )
        about = {"format_version": 1, "platform": platform, "python": python}
        (folder / "wheels" / "bundle.json").write_text(json.dumps(about), encoding="utf-8")
        return files_in(folder / "wheels", "", folder)


def write_zip(contents: dict[str, bytes], path: Path) -> None:
    part = path.with_name(f"{path.name}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with zipfile.ZipFile(part, "w") as archive:
            for name, data in contents.items():
                entry = zipfile.ZipInfo(f"ugsolar_qgis/{name}")
                entry.external_attr = 0o100644 << 16
                packed = name.endswith(".whl")
                archive.writestr(
                    entry, data, zipfile.ZIP_STORED if packed else zipfile.ZIP_DEFLATED
                )
        part.replace(path)
    except OSError as error:
        if part.is_file():
            part.unlink()
        sys.exit(f"Cannot write {path}: {error.strerror}. Choose another place with -o.")


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-o", "--output", type=Path, help="the ZIP; by default in dist/")
    parser.add_argument("--offline", choices=PLATFORMS, help="carry every library, for this system")
    parser.add_argument("--python", metavar="X.Y", help="and for this Python, which Set up names")
    for key, placeholder in PUBLISHER.items():
        parser.add_argument(f"--{key}", default=placeholder, help="for the plugin repository")
    options = parser.parse_args()
    if bool(options.offline) != bool(options.python):
        parser.error("give --offline and --python together, as in --offline windows --python 3.12")
    if options.python and not re.fullmatch(r"3\.(1[1-9]|[2-9]\d)", options.python):
        parser.error("--python takes 3.11 or a later version, in two parts, such as 3.12")
    return options


def main() -> None:
    options, plugin = arguments(), ROOT / "qgis_plugin"
    contents = files_in(plugin, "", plugin) | files_in(ROOT / "LICENSE", "") | toolkit()
    publisher = {key: vars(options)[key] for key in PUBLISHER}
    contents["metadata.txt"] = metadata(contents["metadata.txt"], publisher)
    name = "ugsolar_qgis"
    if options.offline:
        contents |= wheels(options.offline, options.python)
        name += f"-{options.offline}-py{options.python.replace('.', '')}"
    output = options.output or ROOT / "dist" / f"{name}.zip"
    write_zip(contents, output)
    print(f"Wrote {output} ({output.stat().st_size / 1e6:.1f} MB)")


if __name__ == "__main__":
    main()
