PYTHON ?= python3
BIN := .venv/bin
LOWEST := .venv/lowest
PYTEST := $(BIN)/pytest
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
COMPILE := $(BIN)/uv pip compile pyproject.toml --quiet --universal --python-version 3.11 \
	--no-annotate --custom-compile-command "make pins"
RESOLVE := $(BIN)/uv pip compile pyproject.toml --quiet --python $(LOWEST) --only-binary :all:

.PHONY: run test test-lowest lint benchmark pins baseline

# Serve the app. ARGS="--port 8080" goes to `serve`.
run: .venv/installed
	$(BIN)/python manage.py serve $(ARGS)

# ARGS goes to pytest. ARGS="-m slow" runs the long process and fuzzing tests instead.
# Compiling first spares each process that the tests start, where Python keeps no bytecode itself.
test: .venv/installed-dev
	@$(BIN)/python -m compileall -q pickweb lines optimisation benchmarks
	$(PYTEST) -n auto --maxprocesses 4 --dist worksteal $(ARGS)

# The same tests, on the lowest version of each package that pyproject.toml allows. Other packages
# keep their pins where they can, so that a new release of one changes nothing.
test-lowest: .venv/installed-dev
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(LOWEST)
	$(RESOLVE) --resolution lowest-direct --no-deps --output-file $(LOWEST)/lowest.txt
	cp requirements-dev.txt $(LOWEST)/all.txt
	$(RESOLVE) --extra dev --constraint $(LOWEST)/lowest.txt --output-file $(LOWEST)/all.txt
	$(BIN)/uv pip sync --quiet --python $(LOWEST) --compile-bytecode $(LOWEST)/all.txt
	NUMBA_CACHE_DIR=$(abspath $(LOWEST))/compiled $(MAKE) test PYTEST=$(LOWEST)/bin/pytest

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo
	$(BIN)/python manage.py makemigrations --check --dry-run
	$(BIN)/check-jsonschema --builtin-schema vendor.compose-spec docker-compose.yml

# Print the tables of docs/benchmarks.md. ARGS goes to `python -m benchmarks`.
benchmark: .venv/installed-dev
	$(BIN)/python -m benchmarks --jobs 2 $(ARGS)

# Pin what pyproject.toml asks for, on every platform. ARGS=--upgrade takes the newest versions.
pins: | $(BIN)/pip
	$(INSTALL) uv
	$(COMPILE) --output-file requirements.txt $(ARGS)
	$(COMPILE) --extra dev --constraint requirements.txt --output-file requirements-dev.txt $(ARGS)

# Record this version's database and interfaces, which later versions must keep.
baseline: .venv/installed-dev
	$(BIN)/python -m tests.compatibility.record

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || { \
		echo "Pickweb needs Python 3.11 or later: make PYTHON=/path/to/python" >&2; exit 1; }
	@$(PYTHON) -c 'import ensurepip, venv' 2>/dev/null || { \
		echo "This Python cannot make a virtual environment." \
			"On Debian or Ubuntu: sudo apt install python3-venv" >&2; exit 1; }
	$(PYTHON) -m venv .venv

.venv/installed: requirements.txt | $(BIN)/pip
	@echo "Installing Pickweb's packages into .venv, which takes a minute or two."
	$(INSTALL) -r requirements.txt
	@touch $@

.venv/installed-dev: requirements-dev.txt .venv/installed
	$(INSTALL) -r requirements-dev.txt
	@touch $@
