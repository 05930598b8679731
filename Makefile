PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
SUPERSET_VENV ?= $(HOME)/.cache/firstyear/superset

.PHONY: demo test test-spark test-spark-cluster test-superset lint docs benchmarks

demo: $(VENV)/.installed
	$(BIN)/firstyear demo

test: $(VENV)/.installed
	$(BIN)/python -m pytest -n auto --dist loadfile

test-spark: $(VENV)/.installed
	$(BIN)/python -m pip install --quiet --editable ".[spark]"
	$(BIN)/python -m pytest -m spark

test-spark-cluster: $(VENV)/.installed
	$(BIN)/python -m pip install --quiet --editable ".[spark]"
	$(BIN)/python -m tests.warehouse.spark.cluster_trial

test-superset: $(VENV)/.installed $(SUPERSET_VENV)/.installed
	$(SUPERSET_VENV)/bin/python -m tests.superset.trial $(BIN)/firstyear build/superset

lint: $(VENV)/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(abspath $(BIN)):$$PATH" bash .ci/typecheck

docs: $(VENV)/.installed
	$(BIN)/python -m firstyear.cli.manual docs

benchmarks: $(VENV)/.installed
	$(BIN)/python -m benchmarks

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable ".[test,lint]"
	touch $@

# Superset's pins conflict with ours, so it has an environment of its own.
$(SUPERSET_VENV)/.installed: tests/superset/requirements.txt
	$(PYTHON) -m venv $(SUPERSET_VENV)
	$(SUPERSET_VENV)/bin/python -m pip install --quiet --requirement $<
	touch $@
