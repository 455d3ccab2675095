"""Builds the Python package for pip (PEP 517). It needs only make and the C library's own dependencies.

The package reaches the library through ctypes, so one wheel serves every release of Python.
"""

from __future__ import annotations

import base64
import hashlib
import io
import os
import re
import subprocess
import sys
import sysconfig
import tarfile
import zipfile
from pathlib import Path

SOURCES = (
    "LICENSE",
    "Makefile",
    "README.md",
    "pyproject.toml",
    "bench",
    "include",
    "packaging",
    "ports",
    "src",
    "tests/tests.mk",
)


def _field(path: str, pattern: str) -> str:
    return str(re.findall(pattern, Path(path).read_text(), re.MULTILINE)[0])


def _version() -> str:
    return _field("include/rastra/core.h", r'RASTRA_VERSION "(.*)"')


def _metadata() -> bytes:
    fields = {
        "Metadata-Version": "2.2",
        "Name": "rastra",
        "Version": _version(),
        "Summary": _field("pyproject.toml", r'^description = "(.*)"'),
        "License": "MIT",
        "Requires-Python": _field("pyproject.toml", r'^requires-python = "(.*)"'),
        "Requires-Dist": _field("pyproject.toml", r'^dependencies = \["(.*)"\]'),
        "Description-Content-Type": "text/markdown",
    }
    return (
        "".join(f"{name}: {value}\n" for name, value in fields.items()).encode()
        + b"\n"
        + Path("README.md").read_bytes()
    )


def _record(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def _make_package() -> Path:
    subprocess.run([os.environ.get("MAKE", "make"), "python-package", "BUILD=build"], check=True)
    return Path("build/python").resolve()


def _files_in(package: Path) -> dict[str, bytes]:
    paths = sorted(path for path in package.rglob("*") if path.is_file() and "__pycache__" not in path.parts)
    return {str(path.relative_to(package)): path.read_bytes() for path in paths}


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: str | None = None) -> str:
    return _write_wheel(wheel_directory, _files_in(_make_package()))


def build_editable(wheel_directory: str, config_settings: object = None, metadata_directory: str | None = None) -> str:
    """The package is a folder of links: to the source for its modules, and to the build for its programs (PEP 660)."""
    links = Path("build/editable/rastra").resolve()
    built, source = _make_package() / "rastra", Path("src/python/rastra").resolve()
    links.mkdir(parents=True, exist_ok=True)
    for path in (*built.iterdir(), *source.iterdir()):
        if path.name != "__pycache__":
            (links / path.name).unlink(missing_ok=True)
            (links / path.name).symlink_to(path)
    return _write_wheel(wheel_directory, {"rastra.pth": os.fsencode(links.parent) + b"\n"})


def _write_wheel(wheel_directory: str, files: dict[str, bytes], platform: str = sysconfig.get_platform()) -> str:
    tag = "py3-none-" + re.sub(r"[-.]", "_", platform)
    info = f"rastra-{_version()}.dist-info"
    files[f"{info}/METADATA"] = _metadata()
    files[f"{info}/LICENSE"] = Path("LICENSE").read_bytes()
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: rastra\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    files[f"{info}/RECORD"] = ("".join(map(_record, files, files.values())) + f"{info}/RECORD,,\n").encode()

    name = f"rastra-{_version()}-{tag}.whl"
    with zipfile.ZipFile(Path(wheel_directory, name), "w") as wheel:
        for path, content in files.items():
            entry = zipfile.ZipInfo(path)
            entry.external_attr = (0o100755 if content.startswith(b"\x7fELF") else 0o100644) << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    top = f"rastra-{_version()}"
    with tarfile.open(Path(sdist_directory, f"{top}.tar.gz"), "w:gz") as archive:
        for source in SOURCES:
            archive.add(source, f"{top}/{source}", filter=lambda entry: None if "__pycache__" in entry.name else entry)
        entry = tarfile.TarInfo(f"{top}/PKG-INFO")
        entry.size = len(_metadata())
        archive.addfile(entry, io.BytesIO(_metadata()))
    return f"{top}.tar.gz"


if __name__ == "__main__":
    # For a package that was built for another system: wheel_backend.py PACKAGE PLATFORM FOLDER
    print("Wrote", Path(sys.argv[3], _write_wheel(sys.argv[3], _files_in(Path(sys.argv[1])), sys.argv[2])))
