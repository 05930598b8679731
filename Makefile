PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test test-spark lint docs benchmarks

demo: $(VENV)/.installed
	$(BIN)/firstyear demo

test: $(VENV)/.installed
	$(BIN)/python -m pytest -n auto --dist loadfile

test-spark: $(VENV)/.installed
	$(BIN)/python -m pip install --quiet --editable ".[spark]"
	$(BIN)/python -m pytest -m spark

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
