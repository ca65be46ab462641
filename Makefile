PYTHON ?= python3
BIN := .venv/bin
STUDIES := payment_stop cautious_ordering stretched_terms rich_and_poor early_payment harm_upstream beer_game beer_game_credit whom_to_pay

.PHONY: demo test lint docs bench paper gallery

demo: .venv/.product
	$(BIN)/chainsim run scenarios/firm.toml --replications 1000 --plot plots/firm.png
	$(BIN)/chainsim animate scenarios/cascade.toml --out plots/cascade.html
	@echo "Open plots/firm.png, and plots/cascade.html in a browser."

# Many tests start a new process, which without bytecode would compile the package again.
test: .venv/.tools
	env -u PYTHONDONTWRITEBYTECODE OMP_NUM_THREADS=1 $(BIN)/pytest --numprocesses 2

lint: .venv/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# mkdocs.yml makes the build strict: a broken link or anchor fails it. With --quiet it would not.
docs: .venv/.tools
	$(BIN)/mkdocs build
	@echo "To read and search it: $(BIN)/python -m http.server --bind 127.0.0.1 --directory build/site"

bench: .venv/.peers
	$(BIN)/python -m benchmarks $(ONLY)

paper: .venv/.product
	$(BIN)/python scenarios/paper/all.py

gallery: demo
	$(BIN)/python scenarios/animations.py
	for study in $(STUDIES); do $(BIN)/python scenarios/$$study.py || exit 1; done

.venv/.product: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/.tools: .venv/.product
	$(BIN)/pip install --quiet --editable ".[dev]"
	touch $@

# stockpyl's own requirements pin old tools that it does not need to run.
.venv/.peers: .venv/.tools
	$(BIN)/pip install --quiet --no-deps stockpyl==1.0.2 tabulate tqdm jsonpickle
	touch $@
