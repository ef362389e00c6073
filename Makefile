# make demo | test | bench | deb | install | uninstall | clean. All that is built goes to build/.

# The Python that PL/Python is linked to, which need not be the one on PATH.
PYTHON ?= /usr/bin/python3
# The newest of Debian's servers, or else the one on PATH. Looked up late: make may install it.
PG_CONFIG ?= $(shell { command -v pg_config; ls -v /usr/lib/postgresql/*/bin/postgres \
	| sed 's/postgres$$/pg_config/'; } 2>/dev/null | tail -n 1)

# What is built for one Python. The C that Cython writes suits them all, and stays in build/c.
BUILD ?= build
# For what outlives `make clean`. The account that runs a test server must be able to read it.
CACHE ?= $(if $(filter 0,$(shell id -u)),/var/cache,$(or $(XDG_CACHE_HOME),$(HOME)/.cache))/pg_generalize
# Where `make test-packages` keeps its images and Debian's packages.
IMAGES ?= $(CACHE)/images
JOBS ?= auto

SERVER = --pg-config="$(PG_CONFIG)" --destdir="$(DESTDIR)"
LIBRARY_SOURCES := $(shell find python_lib -name '*.py' -o -name '*.pxd' -o -name '*.h') \
	$(wildcard tools/kernels/*.py)

VENV := $(BUILD)/venv
RUN = PG_CONFIG="$(PG_CONFIG)" BUILD="$(BUILD)" CACHE="$(CACHE)" \
	PYTHONPATH="$(CURDIR)/$(BUILD)/lib" PYTHONDONTWRITEBYTECODE=1 OPENBLAS_NUM_THREADS=1 \
	$(VENV)/bin/python
PYTEST = $(RUN) -m pytest --numprocesses=$(JOBS) --dist=loadfile --no-loadscope-reorder
NEWEST = $(CACHE)/newest
BUNDLE = pg_generalize-$(shell sed -n "s/^default_version = '\(.*\)'/\1/p" extension/*.control)

.PHONY: all demo test soak-properties fuzz lint bench figures reference install uninstall clean
.PHONY: deb pgxn test-newest test-updates test-git test-packages pytest server-packages map-packages
.NOTPARALLEL:

all: $(BUILD)/lib.stamp $(BUILD)/extension.stamp

demo: all server-packages $(VENV)/dev.stamp
	$(RUN) -m examples.demo build/demo.png

# Installing mostly waits, so it runs beside the compiler.
test: $(VENV)/build.stamp
	@$(MAKE) --no-print-directory server-packages map-packages $(VENV)/dev.stamp & \
		$(MAKE) --no-print-directory all; built=$$?; wait $$! && exit $$built
	@$(MAKE) --no-print-directory lint pytest

pytest: all server-packages map-packages $(VENV)/dev.stamp
	$(PYTEST) $(ARGS)

# Apart from `test`, because it compiles each release from the git history.
test-updates: all server-packages $(VENV)/dev.stamp
	$(RUN) -m pytest -m released tests/sql/test_upgrade.py

# Apart too, because pip compiles all of it again.
test-git: all server-packages $(VENV)/dev.stamp
	$(RUN) -m pytest -m from_git tests/test_packaging.py

test-newest:
	@tools/system_packages.sh newest "$(NEWEST)"
	$(MAKE) $(or $(TARGETS),pytest) BUILD=build/newest PYTHON="$(NEWEST)/bin/python3" \
		PG_CONFIG="$(NEWEST)/bin/pg_config"

test-packages: all pgxn $(VENV)/dev.stamp
	@tools/system_packages.sh containers
	release=$$($(RUN) -c 'from tools.releases import built_release; print(built_release("0.1.0"))') \
		&& tests/packages/run.sh "$(IMAGES)" build/$(BUNDLE).zip "$$release" $(ARGS)

soak-properties: all server-packages $(VENV)/dev.stamp
	$(RUN) -m tools.soak_properties $(if $(MINUTES),--minutes $(MINUTES)) $(ARGS)

fuzz: all $(VENV)/fuzz.stamp
	@tools/system_packages.sh fuzzer
	$(RUN) -m tools.fuzz $(if $(MINUTES),--minutes $(MINUTES))

lint: $(VENV)/dev.stamp
	$(RUN) -m ruff check
	$(RUN) -m ruff format --check
	$(VENV)/bin/python -m mypy

bench: all server-packages $(VENV)/dev.stamp
	$(RUN) -m benchmarks $(if $(DATA),--data "$(DATA)") $(ARGS)

figures: all server-packages map-packages $(VENV)/dev.stamp
	$(RUN) -m examples.figures $(ARGS)

reference: all server-packages $(VENV)/dev.stamp
	$(RUN) -m tools.reference

deb: all server-packages
	@$(RUN) -m tools.deb $(BUILD)/deb

# Of the last commit.
pgxn:
	@mkdir -p build
	git archive --prefix=$(BUNDLE)/ --output=build/$(BUNDLE).zip HEAD

install: all $(if $(DESTDIR),,server-packages)
	@$(RUN) -m pg_generalize._cli install $(SERVER)

# From the sources, so that nothing has to be built first.
uninstall:
	@PYTHONPATH=python_lib "$(PYTHON)" -B -m pg_generalize._cli uninstall $(SERVER)

clean:
	rm -rf build

server-packages:
	@tools/system_packages.sh server "$(PG_CONFIG)"

map-packages:
	@tools/system_packages.sh maps
	@tools/system_packages.sh browser "$(CACHE)/maplibre"

$(VENV)/build.stamp: pyproject.toml
	@tools/system_packages.sh compiler "$(PYTHON)"
	"$(PYTHON)" -m venv $(VENV)
	$(VENV)/bin/python -m pip install --quiet 'pip>=25.1'
	$(VENV)/bin/python -m pip install --quiet --group build
	@touch $@

$(VENV)/dev.stamp $(VENV)/fuzz.stamp: $(VENV)/%.stamp: $(VENV)/build.stamp
	$(VENV)/bin/python -m pip install --quiet --group $*
	@touch $@

# Modules share the layout of their structures, so none may outlive a change of compiler or options.
# Another Python's build may have translated the shared C since, and then that stays.
$(BUILD)/options.stamp: setup.py $(VENV)/build.stamp
	rm -rf $(BUILD)/lib $(BUILD)/probes $(BUILD)/temp
	@mkdir -p build/c build/kernels
	find build/c build/kernels -type f ! \( -newer setup.py -newer pyproject.toml \) -delete
	@touch $@

$(BUILD)/lib.stamp: $(LIBRARY_SOURCES) $(BUILD)/options.stamp
	$(VENV)/bin/python setup.py --quiet egg_info --egg-base $(BUILD) \
		build --build-lib $(BUILD)/lib --build-temp $(BUILD)/temp
	@touch $@

$(BUILD)/extension.stamp: $(shell find sql extension) tools/build_extension.py \
		tools/geo_wrappers.py $(BUILD)/lib.stamp
	$(VENV)/bin/python tools/build_extension.py $(BUILD)/lib/pg_generalize/_extension
	@touch $@
