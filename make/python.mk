# The Python package. No target outside this file, `lint` and `test-all` needs Python or pyo3.
.PHONY: wheel test-python lint-python bench-python bench-questions

# Cargo builds into target/ as usual, so the program and its dependencies are not compiled again.
wheel: dev-tools ## Build the Python package's wheel in dist/
	rm -rf build dist/wsp_lab-*.whl
	$(VENV)/bin/pip wheel --quiet --no-deps --wheel-dir dist .

test-python: wheel checker ## Install the wheel in a clean environment, and test it there (pytest's flags in PYTEST=)
	python/test-wheel dist/wsp_lab-*.whl $(PYTEST)

lint-python: dev-tools
	$(CARGO) fmt --check --package wsp-lab-python
	$(CARGO) clippy --release --locked --package wsp-lab-python --all-targets --no-deps -- -D warnings
	$(VENV)/bin/mypy python/wsp_lab python/benches setup.py

bench-python: wheel ## Measure what the Python package costs beside Rust and the program (one part in ARGS=)
	$(CARGO) build --release --locked --package wsp-lab-python --example baseline
	$(VENV)/bin/pip install --quiet --force-reinstall --no-deps dist/wsp_lab-*.whl
	$(VENV)/bin/python python/benches/speed.py $(dir $(WSP))examples/baseline $(WSP) $(ARGS)

bench-questions: wheel ## Time repair beside CP-SAT, and the four questions on offices (`repair`, `offices` or a rights file in ARGS=)
	$(VENV)/bin/pip install --quiet --force-reinstall --no-deps dist/wsp_lab-*.whl
	$(VENV)/bin/python python/benches/questions.py $(WSP) $(ARGS)

lint: lint-python
test-all: test-python
