PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test floors lint problems thesis validation

run: .venv/installed
	$(BIN)/centrilab run

test: .venv/installed-dev
	$(BIN)/pytest -n 2 --dist loadfile

floors:
	$(PYTHON) tools/floors.py $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/win32
	$(BIN)/lint-imports

problems: .venv/installed
	$(BIN)/python docs/make_problems_page.py > docs/problems.md

thesis: run
	$(BIN)/python docs/make_thesis_page.py results > docs/thesis.md

validation: .venv/installed
	$(BIN)/python docs/make_validation_page.py > docs/validation.md

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "centrilab needs Python 3.11 or later: try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -c constraints.txt -e .
	touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -c constraints.txt -e ".[dev]"
	touch $@ .venv/installed
