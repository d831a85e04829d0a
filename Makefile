PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --quiet
EXTRAS := cvxpy,dask,excel,linopy,pandas,plot,pulp,pyomo
KERNEL := CMakeLists.txt cmake/translate.py $(shell find src -name '*.pyx' -o -name '*.pxd' -o -name '*.[ch]')
PYTEST := pytest -q --numprocesses=auto --maxprocesses=4 --dist=worksteal
TOOLS := PATH="$(abspath $(BIN)):$$PATH"
INSTALL := $(TOOLS) $(PIP) --no-build-isolation --config-settings=build-dir=$(VENV)/build \
	--config-settings=install.strip=false $(OPTIONS)

.PHONY: build demo test lint bench bench-kernel sanitize compare minimum packages clean

build: $(VENV)/.built

demo: build
	$(BIN)/python examples/demo.py

test: $(VENV)/.test
	$(BIN)/python -m $(PYTEST)

lint: $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(TOOLS) cython-lint $(filter %.pyx %.pxd,$(KERNEL))
	$(BIN)/python .ci/check_layout.py
	$(BIN)/mypy

bench: $(VENV)/.bench
	$(BIN)/python -m benchmarks.planning
	$(BIN)/python -m benchmarks.sweeps
	$(BIN)/python -m benchmarks.medium
	$(BIN)/python -m benchmarks.scenarios
	$(BIN)/python -m benchmarks.prices
	$(BIN)/python -m benchmarks.inputs
	$(BIN)/python -m benchmarks.gap

bench-kernel: $(VENV)/.bench
	$(BIN)/python -m pytest benchmarks/test_kernel.py --benchmark-columns=median,iqr,rounds

# The same build in an environment of its own. Python is not instrumented, so the runtimes are
# preloaded and its own leaks are not reported.
sanitize:
	$(MAKE) VENV=$(VENV)-sanitize OPTIONS=--config-settings=cmake.define.GOMORY_SANITIZE=ON \
		$(VENV)-sanitize/.test
	LD_PRELOAD="$$($(CC) -print-file-name=libasan.so) $$($(CC) -print-file-name=libstdc++.so)" \
		ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 PYTHONMALLOC=malloc \
		$(VENV)-sanitize/bin/python -m $(PYTEST) -m 'not uninstrumented' tests/solver tests/cutting

compare: $(VENV)/.test
	$(BIN)/python tests/long_comparison.py

# The tests, with the least version of each dependency that pyproject.toml allows.
minimum:
	mkdir -p $(VENV)-minimum
	grep -oE '"[a-z0-9-]+(\[[a-z,]+\])?>=[0-9.]+"' pyproject.toml \
		| sed -E 's/"|\[.*\]//g; s/>=/==/' > $(VENV)-minimum/pins.txt
	PIP_CONSTRAINT=$(abspath $(VENV)-minimum/pins.txt) $(MAKE) VENV=$(VENV)-minimum test

packages:
	tests/check_packages.sh

clean:
	rm -rf $(VENV) $(VENV)-sanitize $(VENV)-minimum build dist

$(VENV)/.created:
	$(PYTHON) -m venv $(VENV)
	$(PIP) 'pip>=25.1' scikit-build-core cython cmake ninja
	touch $@

# pip byte-compiles an ordinary install but not this one, whose commands would start more slowly.
$(VENV)/.built: $(VENV)/.created pyproject.toml $(KERNEL)
	$(INSTALL) --editable .
	$(BIN)/python -m compileall -q src
	touch $@

$(VENV)/.extras: pyproject.toml | $(VENV)/.built
	$(INSTALL) --editable '.[$(EXTRAS)]'
	touch $@

$(VENV)/.test $(VENV)/.lint $(VENV)/.bench: $(VENV)/.%: $(VENV)/.built $(VENV)/.extras
	$(PIP) --group $*
	touch $@
