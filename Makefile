# Experiment targets take SOLVERS=, INSTANCES=, JOBS=, BUDGET=, and ARGS= for any other flag of `wsp run`.
CARGO ?= cargo
WSP := $(or $(CARGO_TARGET_DIR),target)/release/wsp
VENV := .venv
FLAGS = $(if $(SOLVERS),--solvers '$(SOLVERS)') $(if $(INSTANCES),--instances '$(INSTANCES)') \
	$(if $(JOBS),--jobs '$(JOBS)') $(if $(BUDGET),--budget '$(BUDGET)') $(ARGS)

EXPERIMENTS := quick pt-calibrate scaling-10k scaling-k18 solver-matrix phase-diagram roles transition-width

.PHONY: $(EXPERIMENTS) report solvers checker bench bench-harness test test-all lint build dev-tools help
# Experiments use every core and measure time, so they never overlap.
.NOTPARALLEL:

quick: ## Calibrate, solve and draw a small experiment (the default)
pt-calibrate: ## Find the phase transitions along both slices; draw pt-10k and pt-k18
scaling-10k: ## Time against k, with n = 10k
scaling-k18: ## Time against n, with k = 18
solver-matrix: ## The largest k that each solver reaches in a median of 60 s
phase-diagram: ## Study: sat share and hardness over authorisation density and SoD count
roles: ## Study: how roles and local constraints move the transition
transition-width: ## Study: whole satisfiability curves, and how their width shrinks with k
$(EXPERIMENTS): build
	$(WSP) run experiments/$@.yaml $(strip $(FLAGS))

RESULTS = $(patsubst %/manifest.json,%,$(wildcard results/*/manifest.json))
report: build $(if $(RESULTS),,quick) ## Write report.html and tables.tex in each results folder
	$(WSP) report $(or $(RESULTS),results/quick)

solvers: build ## Install OR-Tools, Z3 and HiGHS into .venv, and list all solvers
	$(WSP) solvers --install --into $(VENV)

checker: build ## Build VeriPB, which checks proofs of unsat, into .venv
	$(WSP) solvers --install-checker --into $(VENV)

bench: build ## Time the native solver beside CP-SAT and AGAINST='command' (flags in ARGS=)
	$(WSP) bench $(if $(AGAINST),--against '$(AGAINST)') $(if $(INSTANCES),--instances '$(INSTANCES)') $(ARGS)
	$(if $(ARGS),,$(MAKE) --no-print-directory bench-shapes)

bench-harness: ## Measure the runner, resuming, threads and growth in n (one of them in ARGS=)
	$(CARGO) bench --locked --bench harness -- $(ARGS)

# The library alone builds quickly, so it is tested once more with its assertions and overflow checks on.
CHECKED_TESTS = $(CARGO) test --profile checked --locked --no-default-features --lib --tests

test: ## Run the tests that need no other software
	$(CARGO) test --release --locked
	$(CHECKED_TESTS)

test-all: dev-tools checker ## Run every test: also real solvers, VeriPB, Slurm, Chromium and the Python package
	$(CARGO) test --release --locked -- --include-ignored $(if $(WSP_CORPUS),,--skip corpus)
	$(CHECKED_TESTS)

lint: dev-tools ## Run rustfmt, clippy, rustdoc, ruff and mypy
	$(CARGO) fmt --check
	$(CARGO) clippy --release --locked --all-targets -- -D warnings
	$(CARGO) clippy --release --locked --all-targets --bench estimates --bench proofs --bench tune --no-default-features -- -D warnings
	RUSTDOCFLAGS='-D warnings' $(CARGO) doc --release --locked --no-deps --lib
	RUSTDOCFLAGS='-D warnings' $(CARGO) doc --release --locked --no-deps --lib --no-default-features
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy src examples scripts

build: ## Build the wsp program
	$(CARGO) build --release --locked

dev-tools: solvers
	$(VENV)/bin/pip install --quiet 'pip>=25.1'
	$(VENV)/bin/pip install --quiet --group dev

include make/reference.mk make/solver.mk make/python.mk

help: ## Show this list
	@awk -F ':.*## ' '/^[a-z0-9-]+:.*## / { printf "  %-18s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)
	@echo "Experiments take SOLVERS=a,b INSTANCES=N JOBS=N BUDGET=30m ARGS='--dry-run'"
