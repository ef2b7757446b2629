PYTHON ?= python3
BIN := .venv/bin

.PHONY: setup demo docs lint quick test

setup: .venv/.installed

.venv/.installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet torch==2.13.0
	$(BIN)/pip install --quiet --editable ".[dask,dev,eval,faiss,mcp,ocr,xgboost]"
	touch $@

demo: setup
	$(BIN)/cams summarize examples/harbour-fire --words 80

docs: setup
	$(BIN)/python docs/reference/generate.py

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

quick: setup
	$(BIN)/pytest --quick --quiet

test: lint
	$(BIN)/pytest
