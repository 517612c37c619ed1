"""Builds the extension with the project's own CMake files. CMAKE_ARGS in the environment adds options."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

PROJECT = Path(__file__).resolve().parents[2]
LEFT_OUT = ("PROGRAM", "BENCHMARKS", "MPI", "FORTRAN", "EXAMPLES", "INSTALL")


def version() -> str:
    """The library's, which stands in one place."""
    (found,) = re.findall(r"project\(ldgbm VERSION (\S+)", (PROJECT / "CMakeLists.txt").read_text())
    return str(found)


def cmake_options() -> list[str]:
    options = [f"-DLDGBM_{part}=OFF" for part in LEFT_OUT]
    options += ["-DBUILD_TESTING=OFF", "-DLDGBM_PYTHON=ON", f"-DPython_EXECUTABLE={sys.executable}"]
    try:
        import pybind11

        options.append(f"-Dpybind11_DIR={pybind11.get_cmake_dir()}")
    except ImportError:
        pass  # CMake looks for the system's
    return options + shlex.split(os.environ.get("CMAKE_ARGS", ""))


class BuildWithCMake(build_ext):  # type: ignore[misc]
    def build_extension(self, extension: Extension) -> None:
        build = Path(self.build_temp).resolve()
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", str(os.cpu_count() or 1))
        subprocess.run(["cmake", "-S", str(PROJECT), "-B", str(build), *cmake_options()], check=True)
        subprocess.run(["cmake", "--build", str(build), "--parallel", jobs], check=True)
        (built,) = (build / "python" / "ldgbm").glob("_core.*so")
        target = Path(self.get_ext_fullpath(extension.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(built, target)


# Nothing is written into the checkout, which may be read-only.
with tempfile.TemporaryDirectory() as scratch:
    setup(
        version=version(),
        ext_modules=[Extension("ldgbm._core", sources=[])],
        cmdclass={"build_ext": BuildWithCMake},
        options={"build": {"build_base": scratch}, "egg_info": {"egg_base": scratch}},
    )
