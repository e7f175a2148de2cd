# SPDX-License-Identifier: GPL-2.0-or-later
# cachefit-loops, the only part that needs libclang.

LLVM_PREFIX ?= /usr/lib/llvm-19
PROJECT_FLAGS += -isystem $(LLVM_PREFIX)/include
LOOPS_LIBS := -L$(LLVM_PREFIX)/lib -lclang
LOOPS_OBJECTS := $(LOOPS_SOURCES:.c=.o)
LOOPS_PARTS := $(LOOPS_OBJECTS) \
	$(patsubst %,user/cli/%.o,loops_main loops options values console) cachefit.a

all: build/cachefit-loops
lint $(addprefix build/obj/,$(LOOPS_OBJECTS)) \
	$(addprefix build/asan/,$(LOOPS_OBJECTS)): | build/packages/loops

build/cachefit-loops: $(addprefix build/obj/,$(LOOPS_PARTS))
	$(CC) $(LDFLAGS) -Wl,--as-needed -o $@ $^ $(LOOPS_LIBS) $(LDLIBS)

build/asan/cachefit-loops: $(addprefix build/asan/,$(LOOPS_PARTS))
	$(CC) $(LDFLAGS) $(SANITIZE) -o $@ $^ $(LOOPS_LIBS) $(LDLIBS)

# The benchmark that sets isl beside the model's own sets.
ISL_BENCH := build/obj/tests/bench/loops_isl
lint $(ISL_BENCH).o: | build/packages/isl
$(ISL_BENCH): $(addprefix build/obj/,$(LOOPS_OBJECTS))
$(ISL_BENCH): private LDLIBS += build/obj/test.a $(LOOPS_LIBS) -lisl -ljansson -lcsv -lgsl -lm
