PYTHON ?= python3
BIN := .venv/bin
PYTEST ?= $(BIN)/pytest
QUICK := lidarplan tests/spec tests/model tests/plan tests/flight tests/cli/test_run.py tests/test_api.py tests/test_released.py

.PHONY: demo test quick lint bench

demo: .venv/installed
	$(BIN)/lidarplan run specs/demo.yaml --out demo

test: .venv/installed-dev
	$(BIN)/pytest -q -n auto

# With the PYTEST of another environment, nothing is installed here.
quick: $(if $(filter $(BIN)/pytest,$(PYTEST)),.venv/installed-dev)
	$(PYTEST) -q -n auto $(QUICK)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/installed-dev
	$(PYTHON) -m venv .venv/hyplan
	.venv/hyplan/bin/python -m pip install --quiet hyplan==1.12.0
	$(BIN)/python benchmarks/run.py --hyplan .venv/hyplan/bin/python $(if $(DATA),--data $(DATA))

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@ .venv/installed
