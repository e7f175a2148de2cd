# SPDX-License-Identifier: GPL-2.0-or-later
# The BPF programs, built into the tool as a skeleton. They declare the few
# kernel types that they use, so the build needs no BTF.

CLANG ?= clang
BPFTOOL ?= PATH=$$PATH:/usr/sbin:/sbin bpftool
BPF_FLAGS = -target bpf -std=gnu11 -O2 -g -Wall -Wextra -Werror -Iinclude \
	-idirafter /usr/include/$(shell $(CC) -print-multiarch)
SKELETON := build/bpf/sampler.skel.h

PROJECT_FLAGS += -isystem build/bpf
LDLIBS += -lbpf -lZydis

# Whatever needs the packages of the build needs these too.
build/packages/build: | build/packages/bpf

build/bpf/sampler.bpf.o: bpf/sampler.bpf.c bpf/kernel.h bpf/sampler.mk \
		include/cachefit/watch.h | build/packages/bpf
	@mkdir -p $(@D)
	$(CLANG) $(BPF_FLAGS) -c -o $@.debug $<
	$(BPFTOOL) gen object $@ $@.debug

$(SKELETON): build/bpf/sampler.bpf.o
	$(BPFTOOL) gen skeleton $< name sampler_bpf >$@

build/obj/user/cpu/sample/programs.o build/asan/user/cpu/sample/programs.o \
	lint: $(SKELETON)
lint: export BPF_LINT_FLAGS = $(BPF_FLAGS)

# Its figures are checked in a guest of their own, which counts instructions.
COUNTED_TEST := build/obj/tests/counted/cpu
.PHONY: $(KERNELS:%=check-counted-%)

$(COUNTED_TEST): %: %.o build/obj/test.a
	$(CC) $(LDFLAGS) -Wl,--as-needed -o $@ $^ $(LDLIBS)

$(KERNELS:%=check-%): check-%: check-counted-%
$(KERNELS:%=check-counted-%): check-counted-%: $(COUNTED_TEST) all guest-%
	tests/vm/run --kernel $* --icount -- tests/run-suite build $(COUNTED_TEST)
