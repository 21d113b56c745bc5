"""Finds the packages and builds the Cython modules. Everything else is in pyproject.toml."""

import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

# Python's own -fwrapv keeps loops over int indices from being vectorised.
GNU_FLAGS = (
    "-O3 -g0 -std=c++17 -pthread -fopenmp-simd -fno-wrapv -fno-math-errno -fno-trapping-math"
)
WINDOWS = sys.platform == "win32"

setup(
    packages=[*find_packages(include=["gecnn", "gecnn.*"]), "gecnn.conf"],
    options={"build_ext": {"parallel": 3}},
    ext_modules=cythonize(
        [
            Extension(
                f"gecnn._native.{name}",
                [f"csrc/{name}.pyx"],
                include_dirs=["csrc"],
                depends=sorted(path.as_posix() for path in Path("csrc").glob("*.h")),
                language="c++",
                extra_compile_args=["/O2", "/std:c++17"] if WINDOWS else GNU_FLAGS.split(),
                extra_link_args=[] if WINDOWS else ["-pthread"],
            )
            for name in ("lattice", "lexicon", "network")
        ],
        build_dir="build/cython",
        compiler_directives={
            "language_level": 3,
            "boundscheck": False,
            "wraparound": False,
            "initializedcheck": False,
            "cdivision": True,
        },
    ),
)
