PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --quiet --no-compile
EXTRAS := cvxpy,dask,excel,linopy,pandas,plot,pulp,pyomo
KERNEL := CMakeLists.txt cmake/translate.py \
	$(shell find src -name '*.pyx' -o -name '*.px[di]' -o -name '*.[ch]')
PYTEST := pytest -q --numprocesses=auto --maxprocesses=4 --dist=worksteal
TOOLS := PATH="$(abspath $(BIN)):$$PATH"
IN_PLACE := --no-build-isolation --config-settings=install.strip=false
INSTALL := $(TOOLS) $(PIP) $(IN_PLACE) --config-settings=build-dir=$(VENV)/build
WIDTHS ?= x86-64 x86-64-v3 x86-64-v4
SANITIZED := $(VENV)-sanitize
# Python is not instrumented, so the runtimes are preloaded and its own leaks are not reported.
SANITIZED_PYTHON := \
	LD_PRELOAD="$$($(CC) -print-file-name=libasan.so) $$($(CC) -print-file-name=libstdc++.so)" \
	ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 PYTHONMALLOC=malloc $(SANITIZED)/bin/python
PACKAGES := -c 'import sysconfig; print(sysconfig.get_path("purelib"))'

.PHONY: build demo test lint bench bench-kernel sanitize sanitize-short stops compare widths \
	minimum packages clean

build: $(VENV)/.built

demo: build
	$(BIN)/python examples/demo.py

test: $(VENV)/.test
	$(BIN)/python -m $(PYTEST) $(TESTS)

lint: $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(TOOLS) cython-lint $(filter %.pyx %.pxd %.pxi,$(KERNEL))
	$(BIN)/python .ci/check_layout.py
	$(BIN)/mypy

bench: $(VENV)/.bench
	$(BIN)/python -m benchmarks.planning
	$(BIN)/python -m benchmarks.sweeps
	$(BIN)/python -m benchmarks.medium
	$(BIN)/python -m benchmarks.scenarios
	$(BIN)/python -m benchmarks.resolves
	$(BIN)/python -m benchmarks.ties
	$(BIN)/python -m benchmarks.certificates
	$(BIN)/python -m benchmarks.prices
	$(BIN)/python -m benchmarks.inputs
	$(BIN)/python -m benchmarks.floats
	$(BIN)/python -m benchmarks.gap

bench-kernel: $(VENV)/.bench
	$(BIN)/python -m pytest benchmarks/test_kernel.py --benchmark-columns=median,iqr,rounds

sanitize: $(SANITIZED)/.built
	$(SANITIZED_PYTHON) -m $(PYTEST) -m 'not uninstrumented' tests/solver tests/cutting \
		tests/certificates

sanitize-short: $(SANITIZED)/.built
	$(SANITIZED_PYTHON) -m $(PYTEST) -m sanitized tests/solver tests/certificates

stops: $(SANITIZED)/.built
	$(SANITIZED_PYTHON) tests/long_stops.py

compare: $(VENV)/.test
	$(BIN)/python tests/long_comparison.py

# The kernel's tests, with the SIMD loops compiled for one vector width at a time.
widths:
	for width in $(WIDTHS); do \
		rm -f $(VENV)-widths/.built; \
		SKBUILD_CMAKE_DEFINE=GOMORY_VECTOR_WIDTH=$$width $(MAKE) VENV=$(VENV)-widths test \
			TESTS='tests/solver tests/cutting' || exit; \
	done

# The tests, with the least version of each dependency that pyproject.toml allows.
minimum:
	mkdir -p $(VENV)-minimum
	grep -oE '"[a-z0-9-]+(\[[a-z,]+\])?>=[0-9.]+"' pyproject.toml \
		| sed -E 's/"|\[.*\]//g; s/>=/==/' > $(VENV)-minimum/pins.txt
	PIP_CONSTRAINT=$(abspath $(VENV)-minimum/pins.txt) $(MAKE) VENV=$(VENV)-minimum test

packages:
	tests/check_packages.sh

clean:
	rm -rf $(VENV) $(SANITIZED) $(VENV)-minimum $(VENV)-widths build dist

$(VENV)/.created:
	$(PYTHON) -m venv $(VENV)
	$(PIP) scikit-build-core cython cmake ninja
	touch $@

# pip byte-compiles an ordinary install but not this one, whose commands would start more slowly.
$(VENV)/.built: $(VENV)/.created pyproject.toml $(KERNEL)
	$(INSTALL) --editable .
	$(BIN)/python -m compileall -q src
	touch $@

$(VENV)/.extras: pyproject.toml | $(VENV)/.built
	$(PIP) 'pip>=25.1'
	$(INSTALL) --editable '.[$(EXTRAS)]'
	touch $@

$(VENV)/.test $(VENV)/.lint $(VENV)/.bench: $(VENV)/.%: $(VENV)/.built $(VENV)/.extras
	$(PIP) --group $*
	touch $@

# The build with the sanitizers has an environment of its own, which borrows every other package.
$(SANITIZED)/.built: pyproject.toml $(KERNEL) | $(VENV)/.test
	$(PYTHON) -m venv --without-pip $(SANITIZED)
	$(BIN)/python $(PACKAGES) > "$$($(SANITIZED)/bin/python $(PACKAGES))/borrowed.pth"
	$(TOOLS) $(SANITIZED)/bin/python -m pip install --quiet --no-deps $(IN_PLACE) \
		--config-settings=build-dir=$(SANITIZED)/build \
		--config-settings=cmake.define.GOMORY_SANITIZE=ON --editable .
	touch $@
