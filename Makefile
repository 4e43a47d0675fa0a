PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PYTEST := $(BIN)/python -m pytest --numprocesses=2 --dist=worksteal
LOCK := $(BIN)/uv pip compile pyproject.toml --quiet --universal --python-version 3.11 \
	--no-annotate --custom-compile-command "make lock"

.PHONY: run test quick lint bench lock

run: $(VENV)/installed
	$(BIN)/mfltga $(ARGS)

test: $(VENV)/installed-dev
	$(PYTEST) $(ARGS)

quick: $(VENV)/installed-dev
	$(PYTEST) -m "not slow" $(ARGS) tests/engine tests/algorithms tests/linkage tests/problems tests/released

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/installed-dev
	$(BIN)/python -m pip install --quiet --constraint requirements-dev.txt --editable ".[bench]"
	$(BIN)/python -m benchmarks.peer

# Keeps the versions already locked; ARGS=--upgrade moves them on.
lock: $(VENV)/installed-dev
	$(LOCK) $(ARGS) --output-file requirements.txt
	$(LOCK) $(ARGS) --extra dev --constraint requirements.txt --output-file requirements-dev.txt

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "Python 3.11 or newer is needed. Name one with: make PYTHON=python3.11"; exit 1; }
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: requirements.txt pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --requirement requirements.txt --editable .
	touch $@

$(VENV)/installed-dev: requirements-dev.txt $(VENV)/installed
	$(BIN)/python -m pip install --requirement requirements-dev.txt
	touch $@
