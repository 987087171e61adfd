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

.PHONY: setup demo test lint repro external bench weights lock

setup: .venv/.installed

.venv/.installed: requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, 13) and "pcgbench needs Python 3.11 to 3.13. Name one: make PYTHON=python3.12")'
	test -x .venv/bin/pip || $(PYTHON) -m venv .venv
	.venv/bin/python -m pip install --quiet --no-deps --requirement requirements.lock
	.venv/bin/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@

demo: setup
	.venv/bin/pcgbench demo

test: setup
	.venv/bin/python -m pytest $(ARGS)

lint: setup
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy

# TARGET=paper@alignment builds one paper.
repro: setup
	.venv/bin/dvc repro $(TARGET)

# DVC cannot see that CIRCOR names another copy, hence --force.
external: repro
	.venv/bin/dvc repro --single-item --force external/dvc.yaml

bench: setup
	.venv/bin/python -m benchmarks.peers
	.venv/bin/python -m benchmarks.commands

# For maintainers: ship what the pipeline trained on the 2016 corpus.
weights: setup
	.venv/bin/dvc repro train_model train_segmenter
	cp data/segmenters/springer/all.npz pcgbench/weights/springer.npz
	cp data/segmenters/adaptive/all.npz pcgbench/weights/adaptive.npz
	cp data/models/robust.zip pcgbench/weights/robust.zip

# For maintainers; needs uv.
lock:
	uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate --all-extras pyproject.toml --output-file requirements.lock
