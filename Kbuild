# SPDX-License-Identifier: GPL-2.0-or-later
obj-m := cachefit.o
cachefit-y := $(addprefix kmod/, \
	core/identity.o core/pool.o core/stack.o core/tracker.o \
	sources/file.o sources/residency.o sources/retry.o \
	debugfs.o domain.o hooks.o main.o rate.o sampler.o sysfs.o)
# For a kernel with KUnit: make CACHEFIT_KUNIT=m
obj-$(CACHEFIT_KUNIT) += cachefit_kunit.o
cachefit_kunit-y := kmod/tests/core_kunit.o

ccflags-y := -I$(src)/include -I$(src)/kmod
# Tracing callbacks are not themselves traced.
ccflags-remove-y := $(CC_FLAGS_FTRACE)

# Distributions backport, so ask the kernel what it has, not its version.
declared = $(shell grep -qsw $(1) $(srctree)/include/linux/$(2) && echo y)
ccflags-$(call declared,filemap_splice_read,fs.h) += -DHAVE_FILEMAP_SPLICE_READ
ccflags-$(call declared,set_pte_range,mm.h) += -DHAVE_SET_PTE_RANGE
ccflags-$(call declared,iov_iter_is_pipe,uio.h) += -DHAVE_ITER_PIPE
ccflags-$(call declared,vma_thp_disabled,huge_mm.h) += -DHAVE_VMA_THP_DISABLED
