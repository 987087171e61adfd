# Each target installs what it needs into .venv. PYTHON must be 3.11 to 3.13.
PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
export PATH := $(BIN):$(PATH)
export DVC_NO_ANALYTICS := 1
ifdef DATA
export PCGBENCH_DATA := $(DATA)
endif
ifdef CIRCOR
export PCGBENCH_CIRCOR := $(CIRCOR)
endif
ifdef PASCAL
export PCGBENCH_PASCAL := $(PASCAL)
endif

.PHONY: setup setup-networks setup-bench demo test lint docs repro external networks bench weights lock

setup: .venv/.installed
setup-networks: .venv/.extra-networks
setup-bench: .venv/.extra-bench

.venv/.installed: requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, 13) and "pcgbench needs Python 3.11 to 3.13. Name one: make PYTHON=python3.12")'
	test -x .venv/bin/pip || $(PYTHON) -m venv .venv
	.venv/bin/python -m pip install --quiet --no-deps --requirement requirements.lock
	.venv/bin/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@

.venv/.extra-%: .venv/.installed requirements-extras.lock
	.venv/bin/python -m pip install --quiet --no-build-isolation --constraint requirements-extras.lock --editable '.[$*]'
	touch $@

demo: setup
	.venv/bin/pcgbench demo

# ARGS='-m ""' adds the slow tests, which build the wheel and run the demo from it.
test: setup
	.venv/bin/python -m pytest -n auto --dist worksteal -m "not wheel" $(ARGS)

lint: setup
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/lint-imports --no-logo
	.venv/bin/mypy

# Writes the manual, with results/, to site/. A broken link fails it.
docs: .venv/.extra-docs
	.venv/bin/mkdocs build --strict

# TARGET=paper@alignment builds one paper.
# DVC does not watch the copy of a public corpus, so one that is named is read again.
repro: setup
	$(if $(PCGBENCH_DATA),.venv/bin/dvc repro plan && .venv/bin/dvc repro --single-item --force corpus)
	.venv/bin/dvc repro $(TARGET)

NAMED := $(if $(PCGBENCH_CIRCOR),circor) $(if $(PCGBENCH_PASCAL),pascal_a pascal_b)
external: repro
	$(if $(strip $(NAMED)),.venv/bin/dvc repro --single-item --force $(NAMED:%=external/dvc.yaml:corpus@%))
	.venv/bin/dvc repro external/dvc.yaml

networks: setup-networks external
	.venv/bin/dvc repro networks/dvc.yaml
	.venv/bin/dvc repro dvc.yaml external/dvc.yaml

bench: setup-bench
	.venv/bin/python -m benchmarks.peers
	.venv/bin/python -m benchmarks.commands

# For maintainers: ship what the pipeline trained on the 2016 corpus and CirCor.
weights: setup
	.venv/bin/dvc repro train_model train_segmenter external/dvc.yaml:train_murmur
	cp data/segmenters/springer/all.npz pcgbench/weights/springer.npz
	cp data/segmenters/adaptive/all.npz pcgbench/weights/adaptive.npz
	cp data/models/robust.zip data/models/murmur.zip pcgbench/weights/

# For maintainers; needs uv.
COMPILE := uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml
lock:
	$(COMPILE) --extra dev --extra slurm --output-file requirements.lock
	$(COMPILE) --all-extras --constraint requirements.lock --output-file requirements-extras.lock
