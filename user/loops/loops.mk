# SPDX-License-Identifier: GPL-2.0-or-later
# cachefit-loops, the only part that needs libclang.

LLVM_PREFIX ?= /usr/lib/llvm-19
PROJECT_FLAGS += -isystem $(LLVM_PREFIX)/include
LOOPS_LIBS := -L$(LLVM_PREFIX)/lib -lclang
LOOPS_SOURCES := $(wildcard user/loops/*.c user/loops/*/*.c)
LOOPS_SHARED := user/cli/options.c $(wildcard user/sys/*.c) \
	$(wildcard user/profile/*.c user/trace/*.c user/util/*.c kmod/core/*.c)
LOOPS_OBJECTS := $(LOOPS_SOURCES:.c=.o)

all: build/cachefit-loops
check-unit: build/asan/cachefit-loops
lint $(addprefix build/obj/,$(LOOPS_OBJECTS)) \
	$(addprefix build/asan/,$(LOOPS_OBJECTS)): | build/packages/loops

# An archive, so that only what is used comes in, with the libraries it needs.
build/obj/loops.a build/asan/loops.a: build/%/loops.a: \
		$(addprefix build/%/,$(LOOPS_SHARED:.c=.o))
	@rm -f $@
	$(AR) qcs $@ $^

build/cachefit-loops: $(addprefix build/obj/,$(LOOPS_OBJECTS) loops.a)
	$(CC) $(LDFLAGS) -Wl,--as-needed -o $@ $^ $(LOOPS_LIBS) $(LDLIBS)

build/asan/cachefit-loops: $(addprefix build/asan/,$(LOOPS_OBJECTS) loops.a)
	$(CC) $(LDFLAGS) $(SANITIZE) -o $@ $^ $(LOOPS_LIBS) $(LDLIBS)

# The benchmark that sets isl beside the model's own sets.
ISL_BENCH := build/obj/tests/bench/loops_isl
lint $(ISL_BENCH).o: | build/packages/isl
$(ISL_BENCH): $(addprefix build/obj/,$(filter-out %/main.o,$(LOOPS_OBJECTS)))
$(ISL_BENCH): private LDLIBS += build/obj/test.a $(LOOPS_LIBS) -lisl -ljansson -lcsv -lm
