# Needs only make and Python 3.11 or later. ARGS go to Snakemake, or to pytest. VERBOSE=1 shows all of Snakemake's output.
PYTHON ?= $(if $(filter Windows_NT,$(OS)),python,python3)
VENV ?= .venv
# graph-tool does not come from pip, so this environment is built on the Python that has it.
GRAPH_TOOL_PYTHON ?= /usr/bin/python3
BIN = $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
REPRODUCE = $(BIN)/python -m fixmax reproduce . $(if $(VERBOSE),--verbose)
PYTEST = -m pytest -q -n auto --maxprocesses 4 --dist loadgroup

# `make test` runs every test. Two other environments run only those whose outcome can differ there.
# A brief pass over the kernels, their cache and the public functions' examples, for both:
BRIEF_PASS = tests/runtime tests/fixation/dual src

# Beside graph-tool, which comes with old numpy and scipy. The tests that use graph-tool, and the readers:
GRAPH_TOOL_TESTS = tests/theory/test_standard_rankings.py tests/io
# The solvers that lean on scipy's sparse matrices and linear algebra:
GRAPH_TOOL_TESTS += tests/fixation/exact tests/fixation/test_neutral.py tests/fixation/test_slope.py
# The choices of seeds that lean on its graph routines and optimisers:
GRAPH_TOOL_TESTS += tests/selection/test_centralities.py tests/selection/test_constraints.py tests/selection/test_vertex_cover.py
# Arrays that were stored under another numpy:
GRAPH_TOOL_TESTS += tests/release

# On the newest Python, where the standard library differs. csv, re, zipfile and XML, in the readers:
NEWEST_PYTHON_TESTS = tests/io
# Signatures and docstrings:
NEWEST_PYTHON_TESTS += tests/release tests/api/test_docstrings.py
# fork, threads, signals and subprocesses:
NEWEST_PYTHON_TESTS += tests/selection/test_centralities.py tests/api/test_many_graphs.py tests/fixation/test_sampling.py tests/cli
# Importing every module:
NEWEST_PYTHON_TESTS += tests/project/test_platforms.py

.PHONY: all quick test test-newest-python test-workflow test-manual test-conda manual test-graph-tool test-slurm test-install test-lowest test-wheels lint lint-actions verify bench reference check-reference docs pictures lock

all: $(VENV)/installed
	@$(REPRODUCE) -- $(ARGS)

quick: $(VENV)/installed
	@$(REPRODUCE) --quick -- $(ARGS)

test: $(VENV)/installed
	$(BIN)/python $(PYTEST) -m "not workflow and not manual" $(ARGS)

# The slow checks, each of which starts Snakemake.
test-workflow: $(VENV)/installed
	$(BIN)/python $(PYTEST) -m workflow $(ARGS)

# The tutorial and the worked examples, as they stand in the pages.
test-manual: $(VENV)/installed
	$(BIN)/python $(PYTEST) -m manual tests/project $(ARGS)

# The site. A broken link or reference is an error.
manual: $(VENV)/manual-installed
	$(BIN)/python -m sphinx -q -E -W --keep-going -c docs -d build/doctrees . build/manual
	@echo "The manual is in build/manual/index.html"

test-conda:
	bash tests/conda.sh

test-graph-tool: .venv-gt/installed
	.venv-gt/bin/python $(PYTEST) -m "not workflow and not manual" $(GRAPH_TOOL_TESTS) $(BRIEF_PASS) $(ARGS)

# For example: make test-newest-python PYTHON=python3.13 VENV=.venv-3.13
test-newest-python: $(VENV)/installed
	$(BIN)/python $(PYTEST) -m "not workflow and not manual" $(NEWEST_PYTHON_TESTS) $(BRIEF_PASS) $(ARGS)

test-slurm: $(VENV)/ci-installed
	$(BIN)/python tests/slurm/run.py

test-install: $(VENV)/installed
	bash tests/install.sh $(BIN)/python

# The quick workflow and a picture, on the lowest versions that pyproject.toml allows.
test-lowest: $(VENV)/ci-installed
	$(BIN)/uv venv -q --clear --python $(BIN)/python .venv-lowest
	$(BIN)/uv pip install -q --python .venv-lowest --resolution lowest-direct -e .
	.venv-lowest/bin/fixmax reproduce .venv-lowest/run --quick
	.venv-lowest/bin/fixmax nodes ns:polblogs --largest-component -r 1.1 -o .venv-lowest/nodes.graphml --plot .venv-lowest/nodes.svg

test-wheels: $(VENV)/ci-installed
	bash tests/wheels.sh $(BIN)/uv

lint: $(VENV)/ci-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/snakefmt --check Snakefile workflow
	FIXMAX_OFFLINE=1 $(BIN)/snakemake --lint

# The GitHub workflows. Needs micromamba.
lint-actions: .venv-actionlint/bin/actionlint
	$< .github/workflows/*.yml

.venv-actionlint/bin/actionlint:
	micromamba create -q -y -p "$(CURDIR)/.venv-actionlint" --override-channels -c conda-forge actionlint

# For these two, PART=name measures one part and replaces only its rows. An unknown name lists the parts.
verify: $(VENV)/installed
	PYTHONPATH=tests $(BIN)/python -m verification docs/measured $(PART)
	$(MAKE) docs

bench: .venv-gt/installed $(VENV)/installed
	.venv-gt/bin/python -m benchmarks docs/measured $(PART) --python $(BIN)/python $(if $(INTERNET_AS),--internet-as $(INTERNET_AS))
	$(MAKE) docs

reference: $(VENV)/installed
	$(REPRODUCE) -- all sensitivity --forceall --config strict=True
	$(REPRODUCE) -- experiment --forceall --configfile config/below_one.yaml --config strict=True
	$(REPRODUCE) -- experiment --forceall --configfile config/birth_death.yaml --config strict=True
	$(REPRODUCE) -- experiment --forceall --configfile config/horizon.yaml --config strict=True
	$(REPRODUCE) -- experiment --forceall --configfile config/zealots.yaml --config strict=True
	$(BIN)/python tools/reference.py store results/paper
	$(BIN)/python tools/wrong_rule.py results
	$(MAKE) docs

check-reference: all
	$(BIN)/python tools/reference.py check results/paper

docs: $(VENV)/installed
	$(BIN)/python tools/update_docs.py

# Needs Graphviz.
pictures: $(VENV)/installed
	$(BIN)/python tools/rule_graph.py
	$(BIN)/python tools/examples.py

LOCK = $(BIN)/uv pip compile -q pyproject.toml --extra test --group build --universal --python-version 3.11 --no-header --no-annotate
lock: $(VENV)/ci-installed
	$(LOCK) -o requirements/base.txt
	$(LOCK) --extra slurm --group lint -c requirements/base.txt -o requirements/ci.txt
	$(LOCK) --extra manual -c requirements/ci.txt -o requirements/manual.txt

$(VENV)/installed: requirements/base.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "fixmax needs Python 3.11 or later: try make PYTHON=python3.11")'
	@echo "Installing into $(VENV). pip's output goes to $(VENV)/install.log"
	@$(PYTHON) -m venv $(VENV)
	@{ $(BIN)/python -m pip install -r requirements/base.txt && $(BIN)/python -m pip install --no-deps --no-build-isolation -e .; } \
		>$(VENV)/install.log 2>&1 || { tail -n 20 $(VENV)/install.log; false; }
	@$(BIN)/python -m compileall -q src  # as pip does in any install but an editable one
	@touch $@

$(VENV)/ci-installed: requirements/ci.txt $(VENV)/installed
	$(BIN)/python -m pip install -q -r requirements/ci.txt
	touch $@

$(VENV)/manual-installed: requirements/manual.txt $(VENV)/installed
	$(BIN)/python -m pip install -q -r requirements/manual.txt
	@touch $@

.venv-gt/installed: requirements/graph-tool.txt pyproject.toml
	@$(GRAPH_TOOL_PYTHON) -W ignore -c 'import graph_tool' || { echo "Install python3-graph-tool and python3-venv, or set GRAPH_TOOL_PYTHON."; false; }
	$(GRAPH_TOOL_PYTHON) -m venv --system-site-packages .venv-gt
	.venv-gt/bin/python -m pip install -q -r requirements/graph-tool.txt -e '.[test]'
	touch $@
