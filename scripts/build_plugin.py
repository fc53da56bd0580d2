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
    """A system that an offline ZIP can be built for."""

    target: str  # as uv names it
    tags: list[str]  # the wheels that pip may take for it


OLDEST_MACOS = 14
PLATFORMS = {
    "windows": Platform("x86_64-pc-windows-msvc", ["win_amd64"]),
    "linux": Platform(
        "x86_64-manylinux_2_28",
        [*(f"manylinux_2_{minor}_x86_64" for minor in range(28, 4, -1)), "manylinux2014_x86_64"],
    ),
    "macos": Platform("aarch64-apple-darwin", [f"macosx_{OLDEST_MACOS}_0_arm64"]),
    "macos-intel": Platform("x86_64-apple-darwin", [f"macosx_{OLDEST_MACOS}_0_x86_64"]),
}


def read_files(path: Path, *, prefix: str = "", base: Path = ROOT) -> dict[str, bytes]:
    """Read a file, or a folder's files, by their names in the ZIP.

    A name is ``prefix`` and then the path below ``base``.
    """
    files = [path] if path.is_file() else sorted(path.rglob("[!.]*"))
    contents = {}
    for file in files:
        if file.is_file() and "__pycache__" not in file.parts:
            contents[prefix + file.relative_to(base).as_posix()] = file.read_bytes()
    return contents


def read_toolkit() -> dict[str, bytes]:
    """Read all that pip needs to build the toolkit, and no more."""
    wheel = PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]
    patterns = [
        "pyproject.toml",
        PROJECT["project"]["readme"],
        *PROJECT["project"]["license-files"],
        *wheel["packages"],
        *wheel["force-include"],
    ]
    contents: dict[str, bytes] = {}
    for pattern in patterns:
        for path in ROOT.glob(pattern):
            contents |= read_files(path, prefix="toolkit/")
    return contents


def fill_in_metadata(template: bytes, publisher: dict[str, str]) -> bytes:
    """Put the toolkit's version and the publisher's details in place of @VERSION@ and the like."""
    source = (ROOT / "ugsolar_gis" / "version.py").read_text(encoding="utf-8")
    version = re.findall(r'__version__ = "(.+)"', source)[0]
    text = template
    for key, value in {"version": version, **publisher}.items():
        escaped = value.replace("%", "%%")  # as configparser wants it
        text = text.replace(f"@{key.upper()}@".encode(), escaped.encode())
    return text


def download_wheels(platform: str, python: str) -> dict[str, bytes]:
    """Download every library for another computer, by their names in the ZIP.

    uv chooses them, since pip would go by this computer's environment markers.
    """
    wanted = [*PROJECT["project"]["dependencies"], *PROJECT["build-system"]["requires"]]
    pip = ["-m", "pip", "--quiet"]
    wheels_for_python = ["--only-binary=:all:", f"--python-version={python}"]
    get_uv = [*pip, "install", "--target=tools", "uv"]
    choose = ["-m", "uv", "--quiet", "pip", "compile", "wanted.in", "-o", "chosen.txt"]
    choose += [*wheels_for_python, f"--python-platform={PLATFORMS[platform].target}"]
    download = [*pip, "download", "--no-deps", "-r", "chosen.txt", "-d", "wheels"]
    download += wheels_for_python + [f"--platform={tag}" for tag in PLATFORMS[platform].tags]
    steps = {
        "get uv, which chooses the libraries": get_uv,
        "choose the libraries": choose,
        "download the libraries": download,
    }

    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "wanted.in").write_text("\n".join(wanted), encoding="utf-8")
        environment = os.environ | {
            "PYTHONPATH": str(folder / "tools"),
            "MACOSX_DEPLOYMENT_TARGET": f"{OLDEST_MACOS}.0",
            "UV_PYTHON": sys.executable,
        }
        for purpose, arguments in steps.items():
            print(f"Going to {purpose}...", flush=True)
            step = subprocess.run([sys.executable, *arguments], cwd=folder, env=environment)
            if step.returncode != 0:
                sys.exit(
                    f"Could not {purpose} for {platform} and Python {python}; the lines above say "
                    "why. Check the connection, or choose another Python."
                )
        about = {"format_version": 1, "platform": platform, "python": python}
        (folder / "wheels" / "bundle.json").write_text(json.dumps(about), encoding="utf-8")
        return read_files(folder / "wheels", base=folder)


def write_zip(contents: dict[str, bytes], path: Path) -> None:
    """Write the files under the plugin's one folder. The ZIP gets its name only once whole."""
    part = path.with_name(f"{path.name}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with zipfile.ZipFile(part, "w") as archive:
            for name, data in contents.items():
                entry = zipfile.ZipInfo(f"ugsolar_qgis/{name}")
                entry.external_attr = 0o100644 << 16  # an ordinary file that all may read
                is_compressed_already = name.endswith(".whl")
                method = zipfile.ZIP_STORED if is_compressed_already else zipfile.ZIP_DEFLATED
                archive.writestr(entry, data, method)
        part.replace(path)
    except OSError as error:
        if part.is_file():
            part.unlink()
        sys.exit(f"Cannot write {path}: {error.strerror}. Choose another place with -o.")


def parse_arguments() -> argparse.Namespace:
    """Read and check the command line."""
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
    """Build the ZIP that the command line asks for."""
    options = parse_arguments()
    plugin = ROOT / "qgis_plugin"
    contents = read_files(plugin, base=plugin) | read_files(ROOT / "LICENSE") | read_toolkit()
    publisher = {key: getattr(options, key) for key in PUBLISHER}
    contents["metadata.txt"] = fill_in_metadata(contents["metadata.txt"], publisher)
    name = "ugsolar_qgis"
    if options.offline:
        contents |= download_wheels(options.offline, options.python)
        name += f"-{options.offline}-py{options.python.replace('.', '')}"
    output = options.output or ROOT / "dist" / f"{name}.zip"
    write_zip(contents, output)
    print(f"Wrote {output} ({output.stat().st_size / 1e6:.1f} MB)")


if __name__ == "__main__":
    main()
