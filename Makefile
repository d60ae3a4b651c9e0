# Every target first sets up what it needs: Pango, a virtual environment, and qcplan in it.
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

# Without cached bytecode, every process would compile scipy anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint bench bench-risk docs catalogues check-versions check-windows pango chromium fonts nginx wine

demo: pango $(VENV)/.has-qcplan
	$(BIN)/qcplan design --data examples/bearings.csv \
		--life 30 --good-life 65 --test-time 30 --pdf plan.pdf
	@echo
	$(BIN)/qcplan design examples/pump.toml --pdf inspection-plan.pdf
	@echo
	@echo "The life test is in plan.pdf, and the pump's inspection plan is in inspection-plan.pdf."
	@echo "For the web page, run this command, and open the address that it prints:"
	@echo "  $(BIN)/qcplan serve --log demo.db"

# Each core has a test process of its own, so numpy's threads would only compete with them.
# The padding spares glibc from asking the system for memory at each large array.
test: export OPENBLAS_NUM_THREADS = 1
test: export MALLOC_TOP_PAD_ = 67108864
test: pango chromium fonts nginx $(VENV)/.has-test
	$(BIN)/python -m pytest -q -n auto --dist worksteal

lint: $(VENV)/.has-test $(VENV)/.has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/lint-imports

bench: pango $(VENV)/.has-bench
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/fits.py
	$(BIN)/python benchmarks/scaling.py
	$(BIN)/python benchmarks/kinds.py
	$(BIN)/python benchmarks/past_lots.py
	$(BIN)/python benchmarks/sensitivity.py
	$(BIN)/python benchmarks/products.py
	$(BIN)/python benchmarks/lots.py
	$(BIN)/python benchmarks/reading.py
	$(BIN)/python benchmarks/web.py
	$(BIN)/python benchmarks/daily_page.py

bench-risk: $(VENV)/.has-test
	$(BIN)/python benchmarks/family_risk.py
	$(BIN)/python benchmarks/stress_risk.py
	$(BIN)/python benchmarks/lot_risk.py
	$(BIN)/python benchmarks/skew_risk.py
	$(BIN)/python benchmarks/skew_alarms.py
	$(BIN)/python benchmarks/sequential.py

# Rewrites the pages that are generated from the code and from the test cases.
docs: $(VENV)/.has-test
	$(BIN)/python tests/generated_docs.py

# Merges the code's messages into the catalogues, and lists those that need a translation.
catalogues: $(VENV)/.has-test
	$(BIN)/python tests/catalogues.py

check-versions: pango chromium fonts nginx $(VENV)/.has-lint
	bash .ci/versions $(BIN)/uv

# Runs every test, or those named, as in: make check-windows TESTS="tests/cli -k pipe"
check-windows: wine $(BIN)/python
	bash .ci/windows $(BIN)/uv $(TESTS)

pango:
	@sh .ci/system-packages

chromium fonts nginx wine:
	@sh .ci/system-packages $@

$(BIN)/python:
	@sh .ci/system-packages $(PYTHON)
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet uv

# uv installs in seconds what takes pip over a minute. It does not read pip's own settings,
# so pip takes over wherever uv cannot reach an index.
$(VENV)/.has-%: PACKAGE = '.$(if $(filter-out qcplan,$*),[$*])'
$(VENV)/.has-%: pyproject.toml | $(BIN)/python
	$(BIN)/uv pip install --quiet --python $(BIN)/python --editable $(PACKAGE) \
		|| $(BIN)/python -m pip install --quiet --editable $(PACKAGE)
	@touch $@
