# Needs only make and Python 3.11 or later. ARGS go to Snakemake, or to pytest. VERBOSE=1 shows all of Snakemake's output.
PYTHON ?= $(if $(filter Windows_NT,$(OS)),python,python3)
VENV ?= .venv
# graph-tool does not come from pip, so this environment is built on the Python that has it.
GRAPH_TOOL_PYTHON ?= /usr/bin/python3
BIN = $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
REPRODUCE = $(BIN)/python -m fixmax reproduce . $(if $(VERBOSE),--verbose)
PYTEST = -m pytest -q -n auto --maxprocesses 4 --dist loadgroup

.PHONY: all quick test test-workflow test-manual test-conda manual test-graph-tool test-slurm test-install test-lowest test-wheels lint lint-actions verify bench reference check-reference docs pictures lock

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
	.venv-gt/bin/python $(PYTEST) -m "not workflow and not manual" $(ARGS)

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

verify: $(VENV)/installed
	PYTHONPATH=tests $(BIN)/python -m verification docs/measured
	$(MAKE) docs

bench: .venv-gt/installed $(VENV)/installed
	.venv-gt/bin/python -m benchmarks docs/measured --python $(BIN)/python $(if $(INTERNET_AS),--internet-as $(INTERNET_AS))
	$(MAKE) docs

reference: $(VENV)/installed
	$(REPRODUCE) -- all sensitivity --forceall --config strict=True
	$(REPRODUCE) -- experiment --forceall --configfile config/below_one.yaml --config strict=True
	$(REPRODUCE) -- experiment --forceall --configfile config/birth_death.yaml --config strict=True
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
