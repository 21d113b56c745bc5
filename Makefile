PYTHON ?= python3
VENV ?= .venv
# Extra options for pip. On Linux, --extra-index-url https://download.pytorch.org/whl/cpu
# fetches PyTorch without gigabytes of CUDA.
PIP_OPTIONS ?=

BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt $(PIP_OPTIONS)

.PHONY: demo test lint bench kenlm compiler

demo: $(VENV)/installed
	@$(BIN)/gecnn check examples/essay.txt || [ $$? -eq 1 ]

test: $(VENV)/installed-dev
	$(BIN)/pytest -q

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: $(VENV)/installed
	$(BIN)/python bench/checking.py $(TEXT)

# lmplz and build_binary, which only the n-gram recipe needs. Takes CMake and Boost.
kenlm: $(VENV)/installed
	rm -rf .kenlm
	$(BIN)/python -m pip download --quiet --no-deps --no-binary kenlm --dest .kenlm kenlm
	tar -xf .kenlm/kenlm-*.tar.gz -C .kenlm --strip-components 1
	cmake -S .kenlm -B .kenlm -DCMAKE_BUILD_TYPE=Release
	cmake --build .kenlm --parallel 2 --target lmplz build_binary

compiler:
	@command -v $(firstword $(CXX)) >/dev/null || { echo "gecnn needs a C++ compiler, and $(CXX) was not found. Install one: apt install build-essential, or xcode-select --install." >&2; exit 2; }
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || { echo "gecnn needs Python 3.11 or later. Name one: make PYTHON=python3.12" >&2; exit 2; }

$(VENV)/installed: pyproject.toml setup.py constraints.txt $(wildcard csrc/*) | compiler
	@echo "Installing gecnn into $(VENV). The first time takes a few minutes." >&2
	@test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	@$(PIP) torch
	@$(PIP) -e .
	@touch $@

$(VENV)/installed-dev: $(VENV)/installed
	@$(PIP) -e '.[dev]'
	@touch $@
