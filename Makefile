PYTHON ?= python3
EXTRAS := --extra notebooks --extra studies --extra dask --extra test

# Use the conda environment of environment.yml if it is active, and else build .venv.
ifeq ($(notdir $(CONDA_DEFAULT_ENV)),lppls-replication)
PY := "$(CONDA_PREFIX)/bin/python"
ENV :=
else
PY := .venv/bin/python
ENV := venv
endif

export JUPYTER_PREFER_ENV_PATH := 1
# Notebooks run in their own folder, so a relative LPPLS_DATA has to be resolved here.
ifneq ($(LPPLS_DATA),)
override LPPLS_DATA := $(shell cd "$(patsubst ~/%,$(HOME)/%,$(LPPLS_DATA))" 2>/dev/null && pwd || echo "$(LPPLS_DATA)")
export LPPLS_DATA
endif

RUN = $(PY) scripts/run_notebooks.py $(if $(findstring B,$(firstword -$(MAKEFLAGS))),--force) \
	$(if $(filter-out 0,$(STRICT)),--strict)

.NOTPARALLEL:
.PHONY: help figures studies montecarlo analyse test lint bench lab data lock venv

help: ## List these targets
	@sed -n 's/^\([a-z]*\):.*## /\1|/p' Makefile | awk -F'|' '{printf "  make %-11s %s\n", $$1, $$2}'

figures: $(ENV) ## Regenerate Figures 1-6 (notebooks 01-06); -B forces it, STRICT=1 fails without prices
	@$(RUN) 01 02 03 04 05 06

studies: $(ENV) ## Run notebooks 08 (how far to trust a date) and 09 (through time)
	@$(RUN) 08 09

montecarlo: $(ENV) ## Measure coverage, false alarms and error: the tables that notebook 08 reads
	@$(PY) -m lppls_core.studies.montecarlo

# These values reach Python through the environment, so neither make nor a shell interprets them.
unexport FILE TICKER T2 OPTIONS
analyse: export ANALYSE_FILE := $(value FILE)
analyse: export ANALYSE_TICKER := $(value TICKER)
analyse: export ANALYSE_T2 := $(value T2)
analyse: export ANALYSE_OPTIONS := $(value OPTIONS)
analyse: $(ENV) ## HTML report on your own prices: FILE=... or TICKER=..., with T2=... if wanted
	@$(PY) scripts/analyse.py

test: $(ENV) ## Run pytest and nbval, offline
	LPPLS_OFFLINE=1 $(PY) -m pytest -n auto --maxprocesses 4 --dist worksteal

lint: $(ENV) ## Run ruff and mypy
	$(PY) -m ruff check .
	$(PY) -m ruff format --check .
	$(PY) -m mypy

bench: $(ENV) ## Install lppls, then measure speed and fit quality (PARTS="scan growth monitor quality")
	$(PY) -m pip install -q -c requirements.lock -e ".[bench]"
	$(PY) -m benchmarks $(PARTS)

lab: $(ENV) ## Open the notebooks in JupyterLab
	$(PY) -m jupyterlab notebooks

data: $(ENV) ## Download IBovespa and SSEC if needed, and say where each index comes from
	@$(RUN) --strict

lock: ## Re-pin requirements.lock from pyproject.toml (needs uv)
	uv pip compile -q pyproject.toml --universal --python-version 3.11 $(EXTRAS) \
		--no-header --no-annotate -o requirements.lock

# Compares contents, not times, so that neither `make -B` nor a checkout starts a download.
venv:
	@cat requirements.lock pyproject.toml | cmp -s - .venv/built-from || { \
		$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: try make PYTHON=python3.12")' && \
		echo "Building .venv from requirements.lock (a minute or two)" && \
		$(PYTHON) -m venv .venv && \
		$(PY) -m pip install -q -r requirements.lock && \
		$(PY) -m pip install -q --no-deps --no-build-isolation -e . && \
		cat requirements.lock pyproject.toml > .venv/built-from; }
