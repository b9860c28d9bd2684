PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
LOCK := $(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml

.PHONY: run test lint lint-scripts docs pictures bench stored-runs lock

# make run ARGS="--port 8060"
run: .venv/.ready
	$(BIN)/dsuwb serve $(ARGS)

# The kernels are compiled first, or every test process would compile them.
test: .venv/.dev-ready
	$(BIN)/python -m dsuwb.jobs.warm_up
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal $(ARGS)

lint: .venv/.dev-ready lint-scripts
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/hadolint Dockerfile

# Only linting needs Node.
lint-scripts: node_modules/.package-lock.json
	node_modules/.bin/eslint assets
	.ci/check-types

node_modules/.package-lock.json: package-lock.json
	npm ci --silent --no-audit --no-fund

docs: .venv/.dev-ready
	$(BIN)/python -m manual.site

pictures: .venv/.dev-ready
	$(BIN)/python -m manual.pictures

bench: .venv/.dev-ready
	$(INSTALL) --constraint requirements-dev.txt --editable ".[bench]"
	$(BIN)/python -m benchmarks $(ARGS)

stored-runs: .venv/.ready
	$(BIN)/python -m benchmarks.stored_runs $(ARGS)

lock: .venv/.ready
	$(INSTALL) uv
	$(LOCK) --output-file requirements.txt
	$(LOCK) --extra cluster --constraint requirements.txt --output-file requirements-cluster.txt
	$(LOCK) --extra cluster --extra test --extra lint --extra docs --constraint requirements-cluster.txt --output-file requirements-dev.txt

.venv/.ready: pyproject.toml requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "dsuwb needs Python 3.11 or later: make PYTHON=python3.12")'
	@echo "Setting up .venv; this takes a minute."
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(INSTALL) --requirement requirements.txt
	$(INSTALL) --no-deps --editable .
	touch $@

.venv/.dev-ready: .venv/.ready requirements-dev.txt
	$(INSTALL) --requirement requirements-dev.txt
	touch $@
