PYTHON ?= python3
EXTRAS := --extra notebooks --extra studies --extra article --extra dask --extra test

# Use the conda environment of environment.yml if it is active, and else build .venv.
# Each target installs its own dependency group of pyproject.toml. The conda environment already
# has all of them, except those of montecarlo and bench.
ifeq ($(notdir $(CONDA_DEFAULT_ENV)),lppls-replication)
PY := "$(CONDA_PREFIX)/bin/python"
INSTALL := true
else
PY := .venv/bin/python
INSTALL := $(PY) scripts/install.py
endif

export JUPYTER_PREFER_ENV_PATH := 1
# The matrices are tiny, so BLAS threads would only spin on cores that other tasks need.
figures studies test: export OPENBLAS_NUM_THREADS ?= 1
# Notebooks run in their own folder, so a relative LPPLS_DATA has to be resolved here.
ifneq ($(LPPLS_DATA),)
override LPPLS_DATA := $(shell cd "$(patsubst ~/%,$(HOME)/%,$(LPPLS_DATA))" 2>/dev/null && pwd || echo "$(LPPLS_DATA)")
export LPPLS_DATA
endif

# Only -B remakes a file that exists and has no prerequisites. Asking make in this way works in every
# version, whereas MAKEFLAGS mixes flags with other arguments in 3.81, which macOS has.
RUNNER := scripts/run_notebooks.py
override FORCED :=
$(RUNNER): ; @$(eval override FORCED := --force):
RUN = $(PY) $(RUNNER) $(FORCED) \
	$(if $(filter-out 0,$(STRICT)),--strict) $(if $(filter-out 0,$(ACCEPT)),--accept)
ifneq ($(PRICES),)
figures studies data: export LPPLS_PRICES := $(PRICES)
endif

.DEFAULT_GOAL := help
.NOTPARALLEL:
.PHONY: help figures article studies montecarlo analyse test lint bench lab data lock venv environment

help: ## List these targets
	@sed -n 's/^\([a-z]*\):.*## /\1|/p' Makefile | awk -F'|' '{printf "  make %-11s %s\n", $$1, $$2}'
	@printf '%s\n' '' 'Options of figures and studies:' \
		'  -B               Rerun the notebooks that are up to date as well' \
		'  STRICT=1         Fail unless everything was compared with the committed results, and agrees' \
		"  PRICES=yahoo     Rerun on Yahoo's IBovespa and SSEC, and report how far the dates move" \
		"  ACCEPT=1         Replace the committed results with this run's"

figures: environment $(RUNNER) ## Regenerate Figures 1-6 (notebooks 01-06)
	@$(INSTALL) figures
	@$(RUN) figures

article: environment ## Build docs/article.pdf from the committed tables and figures
	@$(INSTALL) article
	@$(PY) scripts/build_article.py

studies: environment $(RUNNER) ## Run the notebooks that go beyond the paper (08 onwards)
	@$(INSTALL) figures
	@$(RUN) studies

montecarlo: environment ## Measure coverage, false alarms and error: the tables that notebook 10 reads
	@$(PY) scripts/install.py montecarlo
	@$(PY) -m lppls_tools.studies.montecarlo

# These values reach Python through the environment, so neither make nor a shell interprets them.
unexport FILE TICKER T2 OPTIONS
analyse: export ANALYSE_FILE := $(value FILE)
analyse: export ANALYSE_TICKER := $(value TICKER)
analyse: export ANALYSE_T2 := $(value T2)
analyse: export ANALYSE_OPTIONS := $(value OPTIONS)
analyse: environment ## HTML report on your own prices: FILE=... or TICKER=..., with T2=... if wanted
	@$(INSTALL) analyse
	@$(PY) scripts/analyse.py

test: environment ## Run pytest and nbval, offline
	@$(INSTALL) test
	LPPLS_OFFLINE=1 $(PY) -m pytest -n auto --maxprocesses 4 --dist worksteal

lint: environment ## Run ruff and mypy
	@$(INSTALL) lint
	$(PY) -m ruff check .
	$(PY) -m ruff format --check .
	$(PY) -m mypy

bench: environment ## Install lppls, then measure speed and fit quality (PARTS="scan monitor scales screen growth quality agreement")
	@$(PY) scripts/install.py bench
	$(PY) -m benchmarks $(PARTS)

lab: environment ## Open the notebooks in JupyterLab
	@$(INSTALL) lab
	$(PY) -m jupyterlab --ServerApp.root_dir=. --LabApp.app_settings_dir=scripts/lab \
		--LabApp.default_url=/lab/tree/notebooks/README.md

data: environment ## Download IBovespa and SSEC if needed, and say where each index comes from
	@$(INSTALL) figures
	@$(RUN) --strict

lock: ## Re-pin requirements.lock from pyproject.toml (needs uv)
	uv pip compile -q pyproject.toml --universal --python-version 3.11 $(EXTRAS) \
		--no-header --no-annotate -o requirements.lock

venv: environment ## Install at once what figures, article, analyse, test, lint and lab need
	@$(INSTALL) all

# PYTHON is a path, which may hold a space, or else a command with its arguments.
environment: export CHOSEN_PYTHON := $(PYTHON)
environment:
	@if test -x $(PY); then :; \
	elif command -v "$$CHOSEN_PYTHON" > /dev/null; then "$$CHOSEN_PYTHON" scripts/make_venv.py; \
	else eval "$$CHOSEN_PYTHON scripts/make_venv.py"; fi
