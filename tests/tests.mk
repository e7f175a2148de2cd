# SPDX-License-Identifier: GPL-2.0-or-later
# Tests, benchmarks and the demo. The top Makefile includes this.

SANITIZE := -fsanitize=address,undefined,float-cast-overflow \
	-fno-sanitize-recover=all -fno-omit-frame-pointer
# The harness defines its fixtures' functions with no prototypes.
TEST_FLAGS := -Itests -isystem build/kernel-tools -Wno-missing-prototypes
TEST_NEEDS := build/packages/build build/packages/test build/kernel-tools

TEST_SOURCES := $(LIBRARY_SOURCES) user/cli/console.c $(wildcard tests/lib/*.c)
programs = $(patsubst %.c,build/$(1)/%,$(wildcard tests/$(2)/*.c))
UNIT_TESTS := $(call programs,asan,unit)
# A sanitizer's own files and faults would count as the test's references.
SELFTESTS := $(call programs,obj,selftests)
STRESS_TESTS := $(call programs,obj,stress)
BENCHMARKS := $(call programs,obj,bench)
GUESTS := $(KERNELS) debug

# One target for each unit test, such as unit-tracker. The slowest start first,
# so that none is left to run alone at the end.
SLOW_UNIT_RUNS := $(addprefix unit-,trace_formats loops_random limits \
	loops_command fleet cpu_estimate trace_curves age_model sim_public)
UNIT_RUNS := $(SLOW_UNIT_RUNS) \
	$(filter-out $(SLOW_UNIT_RUNS),$(addprefix unit-,$(notdir $(UNIT_TESTS))))
# All that need no guest.
QUICK_CHECKS := check-unit check-staged check-corpus check-golden
SIDE_BY_SIDE := -s -k -j$$(nproc) -Otarget

.PHONY: check check-quick check-all check-unit check-runner check-staged
.PHONY: check-install check-debug check-stress lint format bench demo
.PHONY: $(UNIT_RUNS)
.PHONY: $(KERNELS:%=check-%) $(GUESTS:%=guest-%) $(GUESTS:%=stress-%)

build/kernel-tools: | build/packages/test
	@mkdir -p $(@D)
	tools=$$(scripts/fetch-kernel-tools) && ln -sfn "$$tools" $@

build/obj/tests/%.o: PROJECT_FLAGS += $(TEST_FLAGS)
$(patsubst %.c,build/obj/%.o,$(wildcard tests/*/*.c)): | $(TEST_NEEDS)

build/asan/%.o: %.c Makefile | $(TEST_NEEDS)
	@mkdir -p $(@D)
	$(COMPILE) $(TEST_FLAGS) $(SANITIZE) -o $@ $<

build/obj/test.a build/asan/test.a build/fuzz/test.a: build/%/test.a: \
		$(addprefix build/%/,$(TEST_SOURCES:.c=.o))

build/asan/cachefit.a: $(LIBRARY_SOURCES:%.c=build/asan/%.o)

build/asan/cachefit: $(CLI_SOURCES:%.c=build/asan/%.o) build/asan/cachefit.a
	$(CC) $(LDFLAGS) $(SANITIZE) -o $@ $^ $(LDLIBS)

$(UNIT_TESTS): %: %.o build/asan/test.a
	$(CC) $(LDFLAGS) $(SANITIZE) -o $@ $^ $(LDLIBS)

$(SELFTESTS) $(STRESS_TESTS) $(BENCHMARKS): %: %.o build/obj/test.a
	$(CC) $(LDFLAGS) -Wl,--as-needed -o $@ $^ $(LDLIBS) -luring

$(GUESTS:%=guest-%): guest-%: build/guest/%/ready

build/guest/debug/ready: tests/vm/debug.config

build/guest/%/ready: $(MODULE_SOURCES) | build/packages/guest
	tests/vm/prepare-modules $* $(@D)
	@touch $@

check:
	@$(MAKE) $(SIDE_BY_SIDE) $(KERNELS:%=check-%) check-runner $(QUICK_CHECKS)

check-quick:
	@$(MAKE) $(SIDE_BY_SIDE) $(QUICK_CHECKS)

# One part at a time, since each fills the machine.
check-all:
	@$(MAKE) -k -j1 check check-debug check-stress check-install

check-unit: $(UNIT_RUNS)

$(UNIT_RUNS): unit-%: build/asan/tests/unit/% build/asan/cachefit \
		build/asan/cachefit-loops all
	tests/run-suite build/asan $<

check-runner: all guest-6.1
	tests/vm/test

check-staged: all man build/packages/test
	tests/install/staged

check-install: deb build/packages/install-test $(KERNELS:%=guest-%)
	KERNELS='$(KERNELS)' tests/install/clean-system

$(KERNELS:%=check-%): check-%: $(SELFTESTS) build/asan/cachefit all guest-%
	tests/vm/run --kernel $* -- tests/run-suite build/asan $(SELFTESTS)

# The tool is not sanitized here: the kernel is, and both together crawl.
check-debug: $(SELFTESTS) all guest-debug
	tests/vm/run --kernel debug -- tests/vm/kunit
	tests/vm/run --kernel debug --timeout 14400 -- \
		tests/run-suite build $(SELFTESTS)

check-stress: $(GUESTS:%=stress-%)

$(GUESTS:%=stress-%): stress-%: $(STRESS_TESTS) all guest-%
	tests/vm/run --kernel $* --timeout 14400 -- \
		tests/run-suite build $(STRESS_TESTS)

lint: all $(TEST_NEEDS) $(addprefix build/packages/,lint manual guest)
	@KERNELS='$(KERNELS)' scripts/lint $(PROJECT_FLAGS) $(TEST_FLAGS)

format: build/packages/lint
	find . -path ./build -prune -o -name '*.[ch]' -print | \
		xargs clang-format -i

bench: $(BENCHMARKS) all
	KERNELS='$(KERNELS)' tests/bench/run $(SUITES)

demo: all build/packages/demo
	tests/vm/run --memory 320 -- tests/demo

include tests/fuzz/fuzz.mk tests/golden/golden.mk
