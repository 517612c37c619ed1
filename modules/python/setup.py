"""Does with setuptools what pyproject.toml asks of scikit-build-core."""

import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.sdist import sdist

HERE = Path(__file__).resolve().parent
LEFT_OUT = shutil.ignore_patterns("__pycache__", "dist")


def cmake_options() -> list[str]:
    options = ["--log-level=WARNING", f"-DPython_EXECUTABLE={sys.executable}"]
    try:
        import pybind11

        options.append(f"-Dpybind11_DIR={pybind11.get_cmake_dir()}")
    except ImportError:
        pass  # CMake looks for the system's
    if shutil.which("ninja") and not shutil.which("make"):
        options.append("-GNinja")
    return options + shlex.split(os.environ.get("CMAKE_ARGS", ""))


def cmake(*arguments: str) -> None:
    if status := subprocess.run([os.environ.get("CMAKE_EXECUTABLE", "cmake"), *arguments]).returncode:
        sys.exit(status)  # a traceback would bury CMake's message


class BuildWithCMake(build_ext):  # type: ignore[misc]
    def build_extension(self, extension: Extension) -> None:
        build = Path(self.build_temp).resolve()
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", str(os.cpu_count() or 1))
        cmake("-S", str(HERE), "-B", str(build), *cmake_options())
        cmake("--build", str(build), "--parallel", jobs)
        (built,) = (build / "library" / "python" / "ldgbm").glob("_core.*so")
        target = Path(self.get_ext_fullpath(extension.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(built, target)


class SdistWithLibrary(sdist):  # type: ignore[misc]
    def make_distribution(self) -> None:
        import tomllib

        settings = tomllib.loads((HERE / "pyproject.toml").read_text())["tool"]["scikit-build"]["sdist"]
        name = self.distribution.get_fullname()
        tree = Path(scratch) / name
        for source, place in {".": ".", **settings["force-include"]}.items():
            if (HERE / source).is_dir():
                shutil.copytree(HERE / source, tree / place, ignore=LEFT_OUT)
            else:
                (tree / place).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(HERE / source, tree / place)
        self.distribution.metadata.write_pkg_info(tree)
        archive = Path(self.dist_dir, name).absolute()
        self.archive_files = [shutil.make_archive(str(archive), "gztar", scratch, name)]


sys.argv.insert(1, "--quiet")  # a line for each copied file would bury an error

# Nothing is written into the checkout, which may be read-only.
with tempfile.TemporaryDirectory() as scratch:
    setup(
        packages=["ldgbm"],
        package_dir={"": "src"},
        package_data={"ldgbm": ["py.typed", "*.pyi"]},
        ext_modules=[Extension("ldgbm._core", sources=[])],
        cmdclass={"build_ext": BuildWithCMake, "sdist": SdistWithLibrary},
        options={"build": {"build_base": scratch}, "egg_info": {"egg_base": scratch}},
    )
