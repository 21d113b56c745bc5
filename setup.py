"""Finds the packages and builds the Cython modules. Everything else is in pyproject.toml."""

import sys

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

FLAGS = ["/O2"] if sys.platform == "win32" else ["-O3", "-g0", "-std=c++17", "-fno-trapping-math"]

setup(
    packages=[*find_packages(include=["gecnn", "gecnn.*"]), "gecnn.conf"],
    ext_modules=cythonize(
        [
            Extension(
                f"gecnn._native.{name}",
                [f"csrc/{name}.pyx"],
                include_dirs=["csrc"],
                depends=["csrc/vector.h"],
                language="c++",
                extra_compile_args=FLAGS,
            )
            for name in ("lattice", "lexicon", "recurrent")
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
