# SPDX-License-Identifier: GPL-2.0-or-later
#
#   make          the tool, as build/cachefit
#   make module   cachefit.ko for the running kernel, or for KDIR
#   make install  under PREFIX, in DESTDIR;  make uninstall
#   make deb      Debian packages, in build/deb
#   make demo     record real programs in a guest, and plan for them
#   make check    all tests;  make lint, make format;  make bench
#
# Each installs the Debian packages that it lacks.

KDIR ?= /lib/modules/$(shell uname -r)/build
KERNELS := 6.1 6.12

CFLAGS ?= -O2 -g
# With -I, user/sys would hide the headers of the C library.
PROJECT_FLAGS := -std=gnu11 -D_GNU_SOURCE -Iinclude -iquote user -Ikmod -Wall \
	-Wextra -Werror -Wshadow -Wmissing-prototypes -Wno-unused-parameter
LDLIBS := -ljansson -lcsv -lgsl -lgslcblas -lz -lzstd -llzma -lbz2 -lpthread -lm
COMPILE = $(CC) $(PROJECT_FLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c

LOOPS_SOURCES := $(wildcard user/loops/*.c user/loops/*/*.c)
CLI_SOURCES := $(filter-out %/loops_main.c,$(wildcard user/cli/*.c))
LIBRARY_SOURCES := $(filter-out user/cli/% $(LOOPS_SOURCES), \
	$(wildcard user/*/*.c user/*/*/*.c kmod/core/*.c))
MODULE_SOURCES := Kbuild $(wildcard kmod/*.[ch] kmod/*/*.[ch] include/*/*.h)

.PHONY: all module clean
.DELETE_ON_ERROR:
.SECONDARY:

all: build/cachefit

# A part with needs of its own adds them to the variables above.
include $(wildcard bpf/*.mk user/*/*.mk user/*/*/*.mk)

# An archive, so that a program takes only what it uses, and those libraries.
%.a:
	@rm -f $@
	$(AR) qcs $@ $^

build/obj/cachefit.a: $(LIBRARY_SOURCES:%.c=build/obj/%.o)

build/cachefit: $(CLI_SOURCES:%.c=build/obj/%.o) build/obj/cachefit.a
	$(CC) $(LDFLAGS) -o $@ $^ $(LDLIBS)

build/obj/%.o: %.c Makefile | build/packages/build
	@mkdir -p $(@D)
	$(COMPILE) -o $@ $<

build/packages/%: scripts/packages/%
	@mkdir -p $(@D)
	@scripts/need-packages $*
	@touch $@

module:
	scripts/build-module $(KDIR) build/module

clean:
	rm -rf build

include packaging/packaging.mk tests/tests.mk
-include $(wildcard build/*/*/*.d build/*/*/*/*.d build/*/*/*/*/*.d)
