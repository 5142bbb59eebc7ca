PYTHON ?= python3
BIN := .venv/bin
# One thread a process: the arrays are small, and tests run in parallel.
export OPENBLAS_NUM_THREADS := 1

.PHONY: demo test test-long lint r-check docs paper accuracy abundance parts bench baseline wheel-check oldest

demo: .venv/installed  ## Analyse the bundled trees
	$(BIN)/unseen estimate --example bci

test: .venv/installed-dev
	$(BIN)/pytest -q -n auto --dist worksteal -m "not long"

test-long: .venv/installed-dev  ## The few tests that take longest
	$(BIN)/pytest -q -n auto --dist worksteal -m long

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

r-check: .venv/installed  ## Check the R package; needs R with reticulate, testthat, vegan and ape
	rm -rf build/r && mkdir -p build/r/src/contrib && touch build/r/src/contrib/PACKAGES
	echo 'options(repos = "file://$(CURDIR)/build/r")' > build/r/.Rprofile  # So it needs no network.
	cd build/r && R CMD build ../../r && RETICULATE_PYTHON=$(CURDIR)/$(BIN)/python \
		R_PROFILE_USER=$(CURDIR)/build/r/.Rprofile R CMD check --no-manual unseen_*.tar.gz
	grep -qx 'Status: OK' build/r/unseen.Rcheck/00check.log

docs: .venv/installed-dev  ## Build the manual into site/
	$(BIN)/mkdocs build --strict --quiet

paper: .venv/installed  ## Redraw the paper's analyses; FILES=folder adds its hold-out experiment
	$(BIN)/python examples/paper_surveys.py $(FILES)
	$(BIN)/python examples/paper_simulations.py

baseline:  ## Unpack the release BASELINE=commit, if one is named
ifdef BASELINE
	rm -rf build/baseline && mkdir -p build/baseline
	git archive $(BASELINE) src | tar -x -C build/baseline
endif

accuracy: .venv/installed baseline  ## Hold-out tests on SURVEYS="folders"; and simulations
	$(BIN)/python benchmarks/accuracy.py $(SURVEYS) $(if $(BASELINE),--baseline build/baseline/src) $(OPTIONS)
	$(if $(SURVEYS),$(BIN)/python benchmarks/ground.py $(SURVEYS) $(if $(DATA),--data $(DATA)) $(if $(MAPPED),--mapped $(MAPPED)))
	$(if $(SURVEYS),$(BIN)/python benchmarks/overlap.py $(SURVEYS) --seed 2)
	$(if $(TREES),$(BIN)/python benchmarks/trees.py $(TREES))
	$(BIN)/python benchmarks/treatments.py $(TABLES)
	$(BIN)/python benchmarks/core.py $(SURVEYS) --seed 3

abundance: .venv/installed  ## The same for counts of individuals; DATA=folder holds the real samples
	$(BIN)/python benchmarks/abundance.py $(DATA) $(OPTIONS)

parts: .venv/installed  ## Take out each part of the default in turn, on SURVEYS and DATA
	$(BIN)/python benchmarks/parts.py $(SURVEYS) $(if $(DATA),--counts $(DATA)) $(OPTIONS)

bench: .venv/installed-dev baseline  ## Speed and memory, beside peers; with bytecode, as pip installs it
	$(BIN)/python -m compileall -q src
	$(if $(BASELINE),$(BIN)/python benchmarks/releases.py build/baseline/src)
	$(BIN)/python benchmarks/fitting.py
	$(BIN)/python benchmarks/each.py
	$(if $(TREES),$(BIN)/python benchmarks/tree_speed.py $(TREES))
	$(BIN)/python benchmarks/readers.py $(OPTIONS)
	$(BIN)/python benchmarks/app.py

wheel-check: .venv/installed-dev  ## Build the sdist and wheel; run every command from a clean install
	rm -rf dist
	$(BIN)/python -m build
	PYTHON=$(PYTHON) .ci/try-install dist/*.whl

oldest:  ## Run the tests against the declared lower bounds of the dependencies
	$(PYTHON) -m venv --clear build/oldest
	grep -oE '"[a-z][][a-z0-9_-]*>=[0-9.]+"' pyproject.toml | tr -d '"' \
		| sed -e 's/>=/==/' -e 's/\[.*\]//' -e '/hatchling/d' > build/oldest.txt
	build/oldest/bin/pip install -q -c build/oldest.txt -e ".[dev]"
	build/oldest/bin/pytest -q -n auto

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install -q -e .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install -q -e ".[dev]"
	touch $@ .venv/installed
