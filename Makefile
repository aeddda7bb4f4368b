# Each target creates the environment in .venv if it needs to.
PYTHON ?= python3
JOBS ?= 2
BIN := .venv/bin
ONE_THREAD := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1
# Or each of the tests' many processes would compile the package again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: verify verify-full test lint speed references robustness install-check clean

verify: .venv/has-package
	rm -rf build/verify
	$(BIN)/weldbench verify --jobs $(JOBS) --out build/verify

verify-full: .venv/has-package
	$(BIN)/weldbench verify --full --no-cache --jobs $(JOBS)

test: .venv/has-dev
	$(ONE_THREAD) $(BIN)/pytest --numprocesses $(JOBS) --dist worksteal

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The first five have targets. The others give figures.
BENCHMARKS := section_speed convergence_speed first_run_speed cap_speed report_speed \
	command_speed model_speed pipeline_speed solid_speed sweep_speed

# A missed target fails it, but only once every benchmark has run.
speed: .venv/has-speed
	@status=0; for name in $(BENCHMARKS); do \
		$(ONE_THREAD) $(BIN)/python -m scripts.$$name || status=1; \
	done; exit $$status

# It needs CalculiX. ARGS may name tables and rows: see docs/references.md.
references: .venv/has-speed
	$(ONE_THREAD) $(BIN)/python -m scripts.references $(ARGS)

robustness: .venv/has-package
	$(BIN)/python -m scripts.robustness $(ARGS)

install-check: .venv/has-dev
	PYTHON=$(abspath $(BIN))/python sh scripts/install_check.sh

clean:
	rm -rf .venv build dist

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"weldbench needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/has-package: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	@touch $@

.venv/has-dev .venv/has-speed: .venv/has-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[$*]'
	@touch $@ .venv/has-package
