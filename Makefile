PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
FOLDERS := analysis boards cli firmware flow golden hdl host recordings report sim spec

# Each bench and replay starts a Python of its own, which would else compile every module again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: help sim test sweep lint types prove equiv synth bitstream coverage mutate bench figures \
	near-threshold diagrams clean

help: ## List the targets
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile

sim: $(VENV)/runtime ## Run the benches (SIM=verilator|icarus), then a replay on the monitor (RECORDING=path)
	$(BIN)/auricle sim $(if $(SIM),--sim $(SIM)) --out build/sim
	$(BIN)/auricle run --core monitor $(if $(RECORDING),"$(RECORDING)") --out build/run

test: $(VENV)/dev ## Run the tests (AURICLE_DATA=folder adds the real recordings)
	$(BIN)/pytest -n auto --dist worksteal

sweep: $(VENV)/dev ## Run the benches on every random parameter set and bus, and try more exports
	$(BIN)/pytest -n auto --dist worksteal -m sweep
	rm -rf build/exports && mkdir -p build/exports
	cd build/exports && PATH="$(abspath $(BIN)):$$PATH" python $(CURDIR)/.ci/drop_in.py --all

lint: $(VENV)/dev ## Check style with ruff
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

types: $(VENV)/dev ## Check types with mypy, through links that mirror the installed layout
	@mkdir -p build/typing/auricle
	@for folder in $(FOLDERS); do ln -sfn ../../../$$folder build/typing/auricle/$$folder; done
	$(BIN)/mypy -p auricle
	$(BIN)/mypy measure

prove: $(VENV)/runtime ## Prove the blocks' properties, and check the clock crossings
	$(BIN)/auricle prove

equiv: $(VENV)/runtime ## Prove the netlists equal to the Verilog, and run the benches on them
	$(BIN)/auricle equiv --out build/equiv

synth: $(VENV)/runtime ## Print size and Fmax (LIBERTY=file, with RECORDING=path, adds energy)
	$(BIN)/auricle synth --out build/synth $(if $(LIBERTY),--liberty "$(LIBERTY)") \
		$(if $(RECORDING),--recording "$(RECORDING)")

bitstream: $(VENV)/runtime ## Build every core for a board (BOARD=icebreaker|ulx3s, CORE=name)
	$(BIN)/auricle bitstream $(CORE) --board "$(BOARD)" --out build/bitstream

coverage: $(VENV)/runtime ## Measure the lines and toggles that the benches reach (CORE=name)
	$(BIN)/python measure/coverage.py $(CORE)

mutate: $(VENV)/runtime ## Count the random faults that the benches find (CORE=name, SEED=n)
	$(BIN)/python measure/mutate.py $(CORE) $(if $(SEED),--seed $(SEED))

bench: $(VENV)/runtime ## Time replay beside NeuroKit2, XQRS and Verilator, and measure a day's memory
	$(BIN)/pip install --quiet --disable-pip-version-check -c constraints.txt neurokit2 psutil
	$(BIN)/pip install --quiet --disable-pip-version-check --no-deps --upgrade -t build/wfdb-4 wfdb==4.3.1
	$(BIN)/python -m measure.speed
	$(BIN)/python -m measure.ptt_speed
	$(BIN)/python -m measure.verilator_speed
	$(BIN)/python -m measure.long_recording

figures: $(VENV)/runtime ## Print the manual's tables and redraw its plots (needs AURICLE_DATA)
	$(BIN)/python -m measure.ppg_figures docs --recording "$(AURICLE_DATA)/bidmc/bidmc_22_Signals.csv"
	$(BIN)/python -m measure.ecg_figures docs "$(AURICLE_DATA)"
	$(BIN)/python measure/monitor_figures.py "$(AURICLE_DATA)"

near-threshold: $(VENV)/runtime ## Simulate the PTT processor down to 0.35 V (LIBERTY=file, RECORDING=path)
	$(if $(LIBERTY),,$(error LIBERTY is not set; give sky130_fd_sc_hd__tt_025C_1v80.lib))
	$(if $(RECORDING)$(AURICLE_DATA),,$(error there is no recording; set RECORDING or AURICLE_DATA))
	$(BIN)/python -m measure.near_threshold "$(LIBERTY)" \
		"$(or $(RECORDING),$(AURICLE_DATA)/bcg/ecg_bcg.csv)" build/near-threshold

diagrams: $(VENV)/dev ## Redraw the manual's block and timing diagrams (Python 3.11 or 3.12)
	$(BIN)/python -m measure.diagrams

clean: ## Remove the virtual environment and everything built
	rm -rf $(VENV) build *.egg-info

$(VENV)/runtime: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --disable-pip-version-check -c constraints.txt -e .
	@touch $@

$(VENV)/dev: $(VENV)/runtime
	$(BIN)/pip install --quiet --disable-pip-version-check -c constraints.txt -e '.[dev]'
	@touch $@
