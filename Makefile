# Without make: create and fill .venv as at the foot of this file, then type a target's commands.
PYTHON ?= python3
PY := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)/python
INSTALLED := .venv/.installed

.PHONY: book test lab rerun students bench

book: $(INSTALLED)
	$(PY) -m tools.build

test: $(INSTALLED)
	$(PY) -m ruff check
	$(PY) -m ruff format --check
	$(PY) -m mypy
	$(PY) -m pytest -n auto --maxprocesses 4

# In a container the only user is often root. For anyone else the flag changes nothing.
lab: $(INSTALLED)
	$(PY) -m jupyterlab --allow-root book

rerun: $(INSTALLED)
	$(PY) -m tools.rerun

students: $(INSTALLED)
	$(PY) -m tools.student_copies

bench: $(INSTALLED)
	$(PY) -m tests.benchmarks

.venv/pyvenv.cfg:
	@$(PYTHON) -c "import sys; sys.exit(0 if sys.version_info >= (3, 11) else 'Python 3.11 or later is needed: try make PYTHON=python3.11')"
	$(PYTHON) -m venv .venv

$(INSTALLED): requirements.txt pyproject.toml | .venv/pyvenv.cfg
	$(PY) -m pip install --quiet --disable-pip-version-check -r requirements.txt -e .
	@$(PY) -c "open('$@', 'w').close()"
