PYTHON ?= python3
VENV ?= .venv
# Extra options for pip. On Linux, --extra-index-url https://download.pytorch.org/whl/cpu
# fetches PyTorch without gigabytes of CUDA.
PIP_OPTIONS ?=
# Texts for make bench; docs/speed.md says what each is for.
ENGLISH ?= $(TEXT)
JAPANESE ?=
CORPUS ?=
FUZZ_SECONDS ?= 30

BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt $(PIP_OPTIONS)

.PHONY: demo lite test lint bench asan fuzz wheels kenlm compiler

demo: $(VENV)/installed-lite
	@$(BIN)/gecnn check examples/essay.txt || [ $$? -eq 1 ]

lite: $(BIN)/pip
	rm -rf lite/build
	$(BIN)/python -m pip wheel --quiet --disable-pip-version-check --no-deps --wheel-dir dist $(PIP_OPTIONS) ./lite

test: $(VENV)/installed-dev
	OMP_NUM_THREADS=1 $(BIN)/pytest -q -n 2 --dist loadfile

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: $(VENV)/installed
	@$(PIP) python-crfsuite pytorch-crf harper-py pygls
	@$(BIN)/python bench/speed.py $(if $(ENGLISH),--english '$(ENGLISH)') \
		$(if $(JAPANESE),--japanese '$(JAPANESE)') $(if $(CORPUS),--corpus '$(CORPUS)') $(BENCH_OPTIONS)

# The compiled modules' tests on a separate build, with GCC on Linux. Python itself leaks by design.
SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
asan: $(VENV)/installed-dev
	@$(PIP) cython setuptools
	CFLAGS='$(SANITIZE)' CXXFLAGS='$(SANITIZE)' LDFLAGS='$(SANITIZE)' \
		$(BIN)/python setup.py --quiet build --build-base build/asan --build-lib build/asan/lib
	cd build/asan/lib && ASAN_OPTIONS=detect_leaks=0 PYTHONMALLOC=malloc \
		LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
		$(abspath $(BIN))/python -m pytest -q --capture=sys \
		$(addprefix $(CURDIR)/tests/,native lattice scorers english/test_search.py)

# Inputs that reached new code, and any that failed, stay in build/fuzz.
fuzz: $(VENV)/installed
	@$(PIP) atheris
	for name in patterns corpora checkpoints readers; do \
		mkdir -p build/fuzz/$$name && $(BIN)/python fuzz/$$name.py build/fuzz/$$name \
			-max_total_time=$(FUZZ_SECONDS) -timeout=30 -artifact_prefix=build/fuzz/$$name- || exit; \
	done

wheels: $(VENV)/installed
	@$(PIP) cibuildwheel
	$(BIN)/cibuildwheel --config-file cibuildwheel.toml --output-dir dist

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

$(BIN)/pip: | compiler
	@$(PYTHON) -m venv $(VENV)

# A full install serves too, and the two must not stand side by side.
$(VENV)/installed-lite: lite/pyproject.toml setup.py $(wildcard csrc/*) | $(BIN)/pip
	@echo "Installing gecnn into $(VENV). The first time takes a few minutes." >&2
	@$(PIP) -e $(if $(wildcard $(VENV)/installed),.,./lite)
	@touch $@

$(VENV)/installed: pyproject.toml setup.py constraints.txt $(wildcard csrc/*) | $(BIN)/pip
	@echo "Installing gecnn into $(VENV). The first time takes a few minutes." >&2
	@$(BIN)/python -m pip uninstall --quiet --yes gecnn-lite 2>/dev/null
	@$(PIP) torch
	@$(PIP) -e .
	@touch $@

$(VENV)/installed-dev: $(VENV)/installed
	@$(PIP) -e '.[dev]'
	@touch $@
