PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
FOLDERS := cli flow golden hdl host sim spec

.PHONY: help sim test lint types bench figures clean

help: ## List the targets
	@sed -n 's/^\([a-z]*\):.*## /\1\t/p' Makefile

sim: $(VENV)/runtime ## Run the benches (SIM=verilator|icarus), then a replay (RECORDING=path)
	$(BIN)/auricle sim $(if $(SIM),--sim $(SIM)) --out build/sim
	$(BIN)/auricle run $(if $(RECORDING),"$(RECORDING)") --out build/run

test: $(VENV)/dev ## Run the tests (AURICLE_DATA=folder adds the real recordings)
	$(BIN)/pytest -n auto --dist worksteal

lint: $(VENV)/dev ## Check style with ruff
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

types: $(VENV)/dev ## Check types with mypy, through links that mirror the installed layout
	@mkdir -p build/typing/auricle
	@for folder in $(FOLDERS); do ln -sfn ../../../$$folder build/typing/auricle/$$folder; done
	$(BIN)/mypy -p auricle
	$(BIN)/mypy bench

bench: $(VENV)/runtime ## Measure area, and replay's speed beside wfdb's XQRS
	$(BIN)/python bench/area.py
	$(BIN)/python bench/replay_speed.py
	$(BIN)/python bench/monitor_speed.py

figures: $(VENV)/runtime ## Print the manual's tables and redraw its plots (needs AURICLE_DATA)
	$(BIN)/python bench/ppg_figures.py docs
	$(BIN)/python bench/ecg_figures.py docs "$(AURICLE_DATA)"
	$(BIN)/python bench/monitor_figures.py "$(AURICLE_DATA)"

clean: ## Remove the virtual environment and everything built
	rm -rf $(VENV) build *.egg-info

$(VENV)/runtime: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --disable-pip-version-check -c constraints.txt -e .
	@touch $@

$(VENV)/dev: $(VENV)/runtime
	$(BIN)/pip install --quiet --disable-pip-version-check -c constraints.txt -e '.[dev]'
	@touch $@
