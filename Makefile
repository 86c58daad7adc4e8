PYTHON ?= python3
BIN := .venv/bin

# A page is replaced only once its script has succeeded.
page = $(BIN)/python docs/make_$(1)_page.py $(3) > .venv/page.md && mv .venv/page.md docs/$(2)$(1).md

.PHONY: run test test-all floors lint docs problems thesis validation pictures

run: .venv/installed
	$(BIN)/centrilab run

test: .venv/installed-dev
	$(BIN)/pytest -n 2 --dist loadfile -m "not slow" $(ARGS)

test-all: .venv/installed-dev
	$(BIN)/pytest -n 2 --dist loadfile $(ARGS)

floors:
	$(PYTHON) tools/floors.py $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/win32
	$(BIN)/lint-imports

# Any warning, such as a dead link or anchor, is an error. Sphinx warns only of pages that it reads, so it starts afresh.
docs: .venv/installed-docs
	rm -rf docs/_build
	$(BIN)/sphinx-build --quiet --fail-on-warning --doctree-dir docs/_build/doctrees docs docs/_build/html
	@echo "Open $(CURDIR)/docs/_build/html/index.html"

problems: .venv/installed
	$(call page,problems)

thesis: run
	$(call page,thesis,method/,results)

validation: .venv/installed
	$(call page,validation,method/)

pictures: .venv/installed-dev
	$(BIN)/python docs/make_pictures.py

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "centrilab needs Python 3.11 or later: try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -c constraints.txt -e .
	touch $@

.venv/installed-docs: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -c constraints.txt -e ".[docs]"
	touch $@ .venv/installed

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -c constraints.txt -e ".[dev]"
	touch $@ .venv/installed .venv/installed-docs
