# SPDX-License-Identifier: MIT
"""For pip: compile libmcs85 into the Python package, which then needs nothing else."""

import os
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

SONAME = "libmcs85.so.1"
BUILD = "build/pip"


class BuildLibrary(build_ext):
    """Builds the library by its own makefile. ctypes loads it, and nothing imports it."""

    def get_ext_filename(self, fullname: str) -> str:
        return os.path.join(*fullname.split(".")[:-1], SONAME)

    def build_extension(self, ext: Extension) -> None:
        library = f"{BUILD}/lib/{SONAME}"
        target = self.get_ext_fullpath(ext.name)
        version = self.distribution.get_version()
        # deps-build would install the system's packages, and the library needs none of them.
        self.spawn(["make", "-r", f"-j{os.cpu_count() or 1}", "--assume-old=deps-build",
                    "-f", "scripts/compile.mk", "-f", "tools/lib/lib.mk",
                    f"B={BUILD}", f"MCS85_VERSION={version}", library])
        self.mkpath(os.path.dirname(target))
        self.copy_file(library, target)


# "pip install tools/python" comes here through a link.
os.chdir(Path(__file__).resolve().parent)

setup(
    ext_modules=[Extension("mcs85.libmcs85", sources=[])],
    cmdclass={"build_ext": BuildLibrary},
    # One wheel serves every version of Python.
    options={"bdist_wheel": {"py_limited_api": "cp39"}, "build": {"build_base": BUILD}},
)
