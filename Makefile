PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --quiet
EXTRAS := arrow,dask,excel,pandas,plot,pulp,pyomo
KERNEL := CMakeLists.txt $(shell find src -name '*.pyx' -o -name '*.pxd' -o -name '*.[ch]')
INSTALL := $(PIP) --no-build-isolation --config-settings=build-dir=$(VENV)/build

.PHONY: build demo test lint bench clean

build: $(VENV)/.built

demo: build
	$(BIN)/python examples/demo.py

test: $(VENV)/.test
	$(BIN)/python -m pytest -q

lint: $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/cython-lint $(filter %.pyx %.pxd,$(KERNEL))
	$(BIN)/mypy

bench: $(VENV)/.bench
	$(BIN)/python -m benchmarks.sweeps

clean:
	rm -rf $(VENV) build

$(VENV)/.created:
	$(PYTHON) -m venv $(VENV)
	$(PIP) 'pip>=25.1' scikit-build-core cython cmake ninja
	touch $@

$(VENV)/.built: $(VENV)/.created pyproject.toml $(KERNEL)
	PATH="$(abspath $(BIN)):$$PATH" $(INSTALL) --editable .
	touch $@

$(VENV)/.extras: pyproject.toml | $(VENV)/.built
	PATH="$(abspath $(BIN)):$$PATH" $(INSTALL) --editable '.[$(EXTRAS)]'
	touch $@

$(VENV)/.test $(VENV)/.lint $(VENV)/.bench: $(VENV)/.%: $(VENV)/.built $(VENV)/.extras
	$(PIP) --group $*
	touch $@
