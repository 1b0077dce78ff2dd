PYTHON ?= python3
BIN := .venv/bin
PEERS := .venv-peers/bin
PYTEST := $(BIN)/pytest -q --numprocesses auto --maxprocesses 4 --dist worksteal
WHEELS := dist/wheels
# The server that `make wheels` is for: its Python, and its processor as `uname -m` prints it.
SERVER_PYTHON ?= 3.11
SERVER_ARCH ?= x86_64

.PHONY: demo test test-quick lint test-browser bench soak nights check-csep wheels check-wheels compiled

demo: compiled
	$(BIN)/quakecast run --offline

test: lint .venv-oldest-duckdb/ready
	$(BIN)/pyright
	$(PYTEST)

# For everyday work: the tests that need no data folder and no long replay.
test-quick: lint
	$(PYTEST) -m "not browser and not slow"

lint: .venv/dev compiled
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports

# Needs Chromium on the PATH, or named in CHROMIUM.
test-browser: .venv/dev
	$(BIN)/pytest -q -m browser

bench: .venv/dev compiled .venv-peers/ready
	PYTHONPATH=tests $(BIN)/python benchmarks/speed.py $(PEERS)/python

soak: .venv/dev compiled
	PYTHONPATH=tests $(BIN)/python benchmarks/soak.py

nights: .venv/dev compiled
	PYTHONPATH=tests $(BIN)/python benchmarks/nights.py

check-csep: .venv/runtime .venv-peers/ready
	$(BIN)/python benchmarks/check_csep.py $(PEERS)/python

# All that a server with no route to a package index needs. The tags ask for nothing newer than glibc 2.28.
wheels: .venv/runtime
	rm -rf $(WHEELS) build
	$(BIN)/pip wheel --quiet --no-deps --wheel-dir $(WHEELS) .
	$(BIN)/pip download --quiet --constraint constraints.txt --dest $(WHEELS) --only-binary :all: \
	    --python-version $(SERVER_PYTHON) \
	    $(foreach tag,_2_28 _2_27 _2_26 _2_24 _2_17 2014,--platform manylinux$(tag)_$(SERVER_ARCH)) $(WHEELS)/quakecast-*.whl

check-wheels: wheels
	scripts/check_wheels.sh $(PYTHON) $(WHEELS)

# As pip does for a plain install. Where Python may not write bytecode, every command would compile the source again.
compiled: .venv/runtime
	$(BIN)/python -m compileall -q __init__.py bulletin catalog daemon domain jobs methods scoring store

.venv/runtime: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable .
	touch $@

.venv/dev: .venv/runtime
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@

# The oldest DuckDB that the docs promise to open the history. A test runs it.
.venv-oldest-duckdb/ready: tests/oldest-duckdb-requirements.txt | .venv/runtime
	$(BIN)/pip install --quiet --upgrade --target $(@D) --requirement $<
	touch $@

# The peers are large, and one is AGPL, so they get an environment of their own.
.venv-peers/ready: benchmarks/peer-requirements.txt
	$(PYTHON) -m venv .venv-peers
	$(PEERS)/pip install --quiet --requirement benchmarks/peer-requirements.txt
	touch $@
