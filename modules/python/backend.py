"""The build backend: scikit-build-core, or setup.py where that is missing, as it is on Debian 12."""

import importlib
import importlib.metadata
import importlib.util
import os
import shutil
import sys
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent


def _has_scikit_build_core() -> bool:
    try:
        return int(importlib.metadata.version("scikit-build-core").split(".")[0]) >= 1
    except importlib.metadata.PackageNotFoundError:
        return False


def _require_cmake() -> None:
    """CMake reports whatever else is missing, in the same words."""
    if _has_scikit_build_core() and importlib.util.find_spec("cmake"):
        return  # it finds the one that pip has installed
    if shutil.which(os.environ.get("CMAKE_EXECUTABLE", "cmake")) is None:
        modules = HERE / "library" / "modules" if (HERE / "library").exists() else HERE.parent
        advice = (modules / "packaging" / "missing.txt").read_text()
        sys.exit(advice.replace("@ldgbm_missing@", "CMake 3.25 or later"))


_chosen = importlib.import_module(
    "scikit_build_core.build" if _has_scikit_build_core() else "setuptools.build_meta"
)


def __getattr__(hook: str) -> Any:
    if hook.startswith(("build_", "prepare_")) and hook.endswith(("wheel", "editable")):
        _require_cmake()
    return getattr(_chosen, hook)
