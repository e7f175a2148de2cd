/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_COMPAT_H
#define CACHEFIT_COMPAT_H

/* Every difference between kernels. Kbuild probes for the HAVE_ names. */

#include <linux/ftrace.h>
#include <linux/mm.h>
#include <linux/pipe_fs_i.h>
#include <linux/ptrace.h>
#include <linux/uio.h>

#ifndef CONFIG_X86_64
#error "cachefit supports x86-64 only"
#endif
#ifndef CONFIG_DYNAMIC_FTRACE_WITH_ARGS
#error "cachefit needs CONFIG_DYNAMIC_FTRACE_WITH_ARGS"
#endif
#if !defined(CONFIG_MEMCG) || !defined(CONFIG_TRACEPOINTS)
#error "cachefit needs CONFIG_MEMCG and CONFIG_TRACEPOINTS"
#endif

/* The accessor came in 6.2, and later became the only way in. */
#ifdef ftrace_regs_get_argument
#define cachefit_argument(fregs, n) ftrace_regs_get_argument(fregs, n)
#else
#define cachefit_argument(fregs, n) regs_get_kernel_argument(&(fregs)->regs, n)
#endif

/* Since 6.6, one call maps a run of a large folio's pages. */
#ifdef HAVE_SET_PTE_RANGE
#define CACHEFIT_MAP_FUNCTION "set_pte_range"
#define cachefit_mapped_pages(fregs) ((unsigned int)cachefit_argument(fregs, 3))
#define cachefit_mapped_address(fregs) cachefit_argument(fregs, 4)
#else
#define CACHEFIT_MAP_FUNCTION "do_set_pte"
#define cachefit_mapped_pages(fregs) ((void)(fregs), 1U)
#define cachefit_mapped_address(fregs) cachefit_argument(fregs, 2)
#endif

/* The kernel's own test was renamed in 6.8, and gained a switch in 6.12. */
static inline bool cachefit_can_map_huge(struct vm_area_struct *vma,
					 unsigned long address)
{
	pgoff_t shift = (vma->vm_start >> PAGE_SHIFT) - vma->vm_pgoff;

#ifdef HAVE_VMA_THP_DISABLED
	if (vma_thp_disabled(vma, vma->vm_flags))
		return false;
#endif
	return IS_ALIGNED(shift, PTRS_PER_PTE) && address >= vma->vm_start &&
	       address + PMD_SIZE <= vma->vm_end;
}

/* Until 6.5, splice is a read into a pipe iterator. */
static inline struct pipe_inode_info *cachefit_iter_pipe(struct iov_iter *iter)
{
#ifdef HAVE_ITER_PIPE
	if (iov_iter_is_pipe(iter))
		return iter->pipe;
#endif
	return NULL;
}

#endif
