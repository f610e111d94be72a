# Each target makes the environment that it needs, in .venv.
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
PYTEST = python -m pytest -n 2 --dist worksteal
# Each of the two workers has a core, and idle BLAS threads would spin on the other's.
test test-quick test-oldest: export OPENBLAS_NUM_THREADS = 1
test test-quick test-oldest: export OMP_NUM_THREADS = 1

.PHONY: demo test test-quick lint docs test-oldest

demo: $(VENV)/.base
	$(BIN)/graphcredal detect karate -c 2 --plot karate.png

test: $(VENV)/.test
	$(BIN)/$(PYTEST)

# For use between commits: without the tests marked slow, and with few cases of each.
test-quick: $(VENV)/.test
	GRAPHCREDAL_EXAMPLES=3 $(BIN)/$(PYTEST) -q --quick

lint: $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# From scratch each time, since a page that is not read again would not warn again.
docs: $(VENV)/.docs
	rm -rf site
	$(BIN)/sphinx-build --quiet --fail-on-warning --keep-going --conf-dir docs . site
	@echo "Open site/index.html"

# The same tests, on the oldest version of each dependency that setup.cfg allows.
test-oldest:
	$(PYTHON) -m venv --clear .venv-oldest
	sed -n '/^install_requires/,/^cdlib/s/^.*[ =]\([a-z-]*\)[][a-z]*>=\(.*\)/\1==\2/p' setup.cfg > .venv-oldest/oldest.txt
	.venv-oldest/bin/python -m pip install --quiet -c .venv-oldest/oldest.txt -e ".[test]"
	.venv-oldest/bin/$(PYTEST)

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.base: setup.cfg | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e .
	touch $@

# All extras in one go, and without compiling the many modules that are never imported.
$(VENV)/.everything: setup.cfg | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile -e ".[peers,test,lint,docs]"
	touch $@ $(addprefix $(VENV)/., base peers test lint docs)

$(VENV)/.%: setup.cfg | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e ".[$*]"
	touch $@
