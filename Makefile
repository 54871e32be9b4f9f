# Each target works alone in a fresh clone: it first makes .venv, if that is missing or older than pyproject.toml.
PYTHON ?= python3
PYTEST_FLAGS ?=
BIN := .venv/bin
INSTALLED := .venv/.installed
PYTEST := $(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile

.PHONY: test test-large demo lint bench catalogue

test: $(INSTALLED)
	$(PYTEST) -m "not large" $(PYTEST_FLAGS)

test-large: $(INSTALLED)
	$(PYTEST) -m large $(PYTEST_FLAGS)

demo: $(INSTALLED)
	$(BIN)/miner mine examples/harbour.ttl -o out/demo --fail-on never

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict miner

bench: $(INSTALLED)
	-$(BIN)/python -m pip install --quiet --disable-pip-version-check "rustdl>=0.4.42"  # a peer; left out if missing
	$(BIN)/python -m benchmarks $(BENCHMARKS)

catalogue: $(INSTALLED)
	$(BIN)/python catalogue/build.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

$(INSTALLED): pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	$(BIN)/python -m compileall -q miner  # as pip does for a wheel; without it each start may compile everything anew
	touch $@
