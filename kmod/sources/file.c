// SPDX-License-Identifier: GPL-2.0-or-later
/* Turns the kernel's calls into demands for pages, and ends of pages. */
#include <linux/magic.h>
#include <linux/memcontrol.h>
#include <linux/mm.h>
#include <linux/pagemap.h>

#include <trace/events/cgroup.h>
#include <trace/events/filemap.h>

#include "compat.h"
#include "prototypes.h"
#include "sampler.h"
#include "sources/file.h"
#include "sources/residency.h"
#include "sources/retry.h"

#define RECENT_WRITES 8

/* Where this CPU's latest writes ended, as file hash plus offset. */
static DEFINE_PER_CPU(u64[RECENT_WRITES], write_ends);

static pgoff_t page_of(loff_t pos)
{
	return (u64)pos >> PAGE_SHIFT;
}

static pgoff_t pages_up_to(loff_t end)
{
	return page_of(end + PAGE_SIZE - 1);
}

/* These files have no device behind them: they are memory, not cache. */
static bool lives_in_memory(const struct inode *inode)
{
	return inode->i_sb->s_magic == TMPFS_MAGIC ||
	       inode->i_sb->s_magic == RAMFS_MAGIC;
}

/* Going on from where the last read stopped is the same use of a page. */
static __always_inline bool continues_read(const struct file *file, loff_t pos)
{
	return unlikely(pos == file->f_ra.prev_pos) && offset_in_page(pos);
}

static void demand_read(struct file *file, loff_t pos, loff_t end)
{
	struct inode *inode = file->f_mapping->host;

	end = min(end, i_size_read(inode));
	if (continues_read(file, pos))
		pos = round_up(pos, PAGE_SIZE);
	if (pos < end && !lives_in_memory(inode))
		cachefit_demand(inode, page_of(pos), page_of(end - 1),
				CACHEFIT_READS, CACHEFIT_FETCH);
}

/* A pipe takes one page per free slot, however many bytes are asked for. */
static loff_t pipe_end(const struct pipe_inode_info *pipe, loff_t pos,
		       size_t length)
{
	unsigned int used = pipe_occupancy(pipe->head, pipe->tail);
	loff_t room = used < pipe->max_usage ? pipe->max_usage - used : 0;

	return pos + clamp_t(loff_t, room * PAGE_SIZE - offset_in_page(pos), 0,
			     min_t(size_t, length, MAX_RW_COUNT));
}

static noinline void any_read(struct kiocb *iocb, struct iov_iter *iter)
{
	struct pipe_inode_info *pipe = cachefit_iter_pipe(iter);
	struct address_space *mapping = iocb->ki_filp->f_mapping;
	loff_t pos = iocb->ki_pos, end = pos + iov_iter_count(iter);
	loff_t ready;

	/* Here a large folio's pages share a slot, so the length is the limit. */
	if (pipe && !mapping_large_folio_support(mapping))
		end = pipe_end(pipe, pos, iov_iter_count(iter));
	end = min(end, i_size_read(mapping->host));
	ready = end;
	if (iocb->ki_flags & (IOCB_NOWAIT | IOCB_WAITQ))
		ready = cachefit_residency_end(mapping, pos, end);

	/* A caller that will not wait comes back itself for the rest. */
	if (is_sync_kiocb(iocb))
		demand_read(iocb->ki_filp, pos, ready);
	else if (!cachefit_is_retry(iocb, end, ready < end))
		demand_read(iocb->ki_filp, pos, end);
}

/*
 * A plain read within one unsampled page is the call that is made most, and
 * the cheapest. It is settled here with no call and no saved register.
 */
static void on_read(unsigned long ip, unsigned long parent_ip,
		    struct ftrace_ops *ops, struct ftrace_regs *fregs)
{
	struct kiocb *iocb = (void *)cachefit_argument(fregs, 0);
	struct iov_iter *iter = (void *)cachefit_argument(fregs, 1);
	struct inode *inode = iocb->ki_filp->f_mapping->host;
	loff_t pos = iocb->ki_pos;
	u64 pages_differ = pos ^ (pos + iov_iter_count(iter) - 1);

	if (unlikely(pages_differ >= PAGE_SIZE || !is_sync_kiocb(iocb) ||
		     iocb->ki_flags & IOCB_NOWAIT ||
		     pos >= i_size_read(inode) ||
		     continues_read(iocb->ki_filp, pos) ||
		     (u32)inode->i_sb->s_magic == RAMFS_MAGIC ||
		     !cachefit_count_unsampled_read(inode, page_of(pos))))
		any_read(iocb, iter);
}

#ifdef HAVE_FILEMAP_SPLICE_READ
static void on_splice(unsigned long ip, unsigned long parent_ip,
		      struct ftrace_ops *ops, struct ftrace_regs *fregs)
{
	struct file *file = (void *)cachefit_argument(fregs, 0);
	loff_t pos = *(loff_t *)cachefit_argument(fregs, 1);
	struct pipe_inode_info *pipe = (void *)cachefit_argument(fregs, 2);

	demand_read(file, pos,
		    pipe_end(pipe, pos, cachefit_argument(fregs, 3)));
}
#endif

/* Files keep no trace of the last write, as they do of the last read. */
static bool continues_write(struct inode *inode, loff_t pos, loff_t end)
{
	u64 file = cachefit_inode_hash(inode);
	unsigned int slot = file % RECENT_WRITES;
	u64 last_end = this_cpu_read(write_ends[slot]);

	this_cpu_write(write_ends[slot], file + end);
	return last_end == file + pos || pos == i_size_read(inode);
}

static void demand_write(struct inode *inode, pgoff_t first, pgoff_t end,
			 enum cachefit_kind kind)
{
	if (first < end)
		cachefit_demand(inode, first, end - 1, CACHEFIT_WRITES, kind);
}

static void on_write(unsigned long ip, unsigned long parent_ip,
		     struct ftrace_ops *ops, struct ftrace_regs *fregs)
{
	struct kiocb *iocb = (void *)cachefit_argument(fregs, 0);
	struct iov_iter *iter = (void *)cachefit_argument(fregs, 1);
	struct inode *inode = iocb->ki_filp->f_mapping->host;
	loff_t pos = iocb->ki_pos, end = pos + iov_iter_count(iter);
	loff_t size = i_size_read(inode);
	pgoff_t first = page_of(pos), past = pages_up_to(end);
	pgoff_t whole = first, whole_past = past;

	if (pos >= end || lives_in_memory(inode))
		return;
	if (!is_sync_kiocb(iocb) &&
	    cachefit_is_retry(iocb, end, iocb->ki_flags & IOCB_NOWAIT))
		return;

	/* A page at either edge is read first if any of its data survives. */
	if (offset_in_page(pos) && first < pages_up_to(size))
		whole++;
	if (offset_in_page(end) && end < size)
		whole_past--;
	if (offset_in_page(pos | end) && continues_write(inode, pos, end) &&
	    offset_in_page(pos))
		whole = ++first;
	whole_past = max(whole, whole_past);

	demand_write(inode, first, whole, CACHEFIT_FETCH);
	demand_write(inode, whole, whole_past, CACHEFIT_OVERWRITE);
	demand_write(inode, whole_past, past, CACHEFIT_FETCH);
}

/*
 * Later touches of a mapped page cause no event, so each page that a fault
 * maps counts once, its neighbours too.
 */
static void demand_mapped(struct vm_area_struct *vma, unsigned long address,
			  unsigned int pages)
{
	struct inode *inode;
	pgoff_t index;

	if (!vma->vm_file || !vma->vm_ops || !vma->vm_ops->map_pages)
		return;
	inode = vma->vm_file->f_mapping->host;
	index = vma->vm_pgoff + page_of(address - vma->vm_start);
	if (pages && !lives_in_memory(inode))
		cachefit_demand(inode, index, index + pages - 1,
				CACHEFIT_FAULTS, CACHEFIT_FETCH);
}

static void on_map(unsigned long ip, unsigned long parent_ip,
		   struct ftrace_ops *ops, struct ftrace_regs *fregs)
{
	struct vm_fault *vmf = (void *)cachefit_argument(fregs, 0);

	demand_mapped(vmf->vma, cachefit_mapped_address(fregs),
		      cachefit_mapped_pages(fregs));
}

#ifdef CONFIG_TRANSPARENT_HUGEPAGE
static void on_map_huge(unsigned long ip, unsigned long parent_ip,
			struct ftrace_ops *ops, struct ftrace_regs *fregs)
{
	struct vm_fault *vmf = (void *)cachefit_argument(fregs, 0);
	struct page *page = (void *)cachefit_argument(fregs, 1);
	unsigned long address = vmf->address & HPAGE_PMD_MASK;

	/* Otherwise the kernel falls back to small pages, seen by on_map(). */
	if (compound_order(compound_head(page)) == HPAGE_PMD_ORDER &&
	    cachefit_can_map_huge(vmf->vma, address))
		demand_mapped(vmf->vma, address, HPAGE_PMD_NR);
}
#endif

static void on_direct(unsigned long ip, unsigned long parent_ip,
		      struct ftrace_ops *ops, struct ftrace_regs *fregs)
{
	struct iov_iter *iter = (void *)cachefit_argument(fregs, 1);
	u64 pages = pages_up_to(iov_iter_count(iter));
	struct cachefit_domain *domain;

	rcu_read_lock_sched_notrace();
	domain = cachefit_own_domain(0);
	cachefit_count(domain, CACHEFIT_DIRECT, pages);
	rcu_read_unlock_sched_notrace();
}

/* Forgets the whole pages from byte @pos up to byte @end. */
static void forget_bytes(struct inode *inode, loff_t pos, loff_t end)
{
	loff_t size = i_size_read(inode);
	pgoff_t past = end >= size ? pages_up_to(size) : page_of(end);

	if (S_ISREG(inode->i_mode) && !lives_in_memory(inode) && pos < size &&
	    pages_up_to(pos) < past)
		cachefit_forget(inode, pages_up_to(pos), past - 1);
}

/* The last place where both the old size and the new one are known. */
static void on_setattr(unsigned long ip, unsigned long parent_ip,
		       struct ftrace_ops *ops, struct ftrace_regs *fregs)
{
	struct dentry *dentry = (void *)cachefit_argument(fregs, 1);
	struct iattr *attr = (void *)cachefit_argument(fregs, 2);

	if (attr->ia_valid & ATTR_SIZE)
		forget_bytes(d_inode(dentry), attr->ia_size, LLONG_MAX);
}

static void on_punch(unsigned long ip, unsigned long parent_ip,
		     struct ftrace_ops *ops, struct ftrace_regs *fregs)
{
	struct inode *inode = (void *)cachefit_argument(fregs, 0);
	/* Inclusive, and -1 for the end of the file. */
	u64 last = cachefit_argument(fregs, 2);

	forget_bytes(inode, cachefit_argument(fregs, 1),
		     min_t(u64, last, LLONG_MAX - 1) + 1);
}

static void on_inode_end(unsigned long ip, unsigned long parent_ip,
			 struct ftrace_ops *ops, struct ftrace_regs *fregs)
{
	struct address_space *mapping = (void *)cachefit_argument(fregs, 0);

	/* With links left, the inode is only leaving memory, and may return. */
	if (mapping->host && !mapping->host->i_nlink)
		forget_bytes(mapping->host, 0, LLONG_MAX);
}

/* These tracepoints also serve mappings that belong to no file system. */
static bool caches_a_device(struct folio *folio)
{
	const struct inode *inode = folio->mapping->host;

	return inode->i_sb && !lives_in_memory(inode) &&
	       !folio_test_hugetlb(folio);
}

static void on_folio_added(void *data, struct folio *folio)
{
	struct inode *inode = folio->mapping->host;
	unsigned long pages = folio_nr_pages(folio);
	struct cachefit_domain *domain;

	if (!caches_a_device(folio))
		return;
	rcu_read_lock_sched_notrace();
	domain = cachefit_own_domain(0);
	cachefit_count(domain, CACHEFIT_ADDED, pages);
	cachefit_sample_added(domain, inode, folio->index,
			      folio->index + pages - 1);
	rcu_read_unlock_sched_notrace();
}

/* Runs with interrupts off. The evicting task is not the one that loses. */
static void on_folio_removed(void *data, struct folio *folio)
{
	struct cgroup *owner = &cgrp_dfl_root.cgrp;
	struct cachefit_domain *domain;
	struct mem_cgroup *memcg;

	/* Eviction freezes the count; truncation holds a reference. */
	if (folio_ref_count(folio) || !caches_a_device(folio))
		return;
	rcu_read_lock_sched_notrace();
	memcg = folio_memcg(folio);
	if (memcg && memcg->css.cgroup->root == &cgrp_dfl_root)
		owner = memcg->css.cgroup;
	domain = cachefit_domain_nearest(owner);
	cachefit_count(domain, CACHEFIT_EVICTED, folio_nr_pages(folio));
	rcu_read_unlock_sched_notrace();
}

static void on_cgroup_removed(void *data, struct cgroup *cgroup,
			      const char *path)
{
	/* Each version 1 hierarchy numbers its cgroups anew. */
	if (cgroup->root != &cgrp_dfl_root)
		return;
	rcu_read_lock_sched_notrace();
	cachefit_domain_remove(cgroup);
	rcu_read_unlock_sched_notrace();
}

/* Never called. The compiler holds each probe against its tracepoint. */
static void __maybe_unused check_probe_types(void)
{
	check_trace_callback_type_cgroup_rmdir(on_cgroup_removed);
	check_trace_callback_type_mm_filemap_add_to_page_cache(on_folio_added);
	check_trace_callback_type_mm_filemap_delete_from_page_cache(
		on_folio_removed);
}

#define EXPORTED(symbol, callback)                          \
	{                                                   \
		__stringify(symbol), .function = (symbol),  \
				     .ops.func = (callback) \
	}

/*
 * Ends come before beginnings, so nothing is tracked whose end could go
 * unseen. A new cgroup needs no hook: it is attached at its first reference.
 */
struct cachefit_hook cachefit_events[] = {
	{ "cgroup_rmdir", .probe = on_cgroup_removed },
	EXPORTED(notify_change, on_setattr),
	EXPORTED(truncate_pagecache_range, on_punch),
	EXPORTED(truncate_inode_pages_final, on_inode_end),
	{ "mm_filemap_delete_from_page_cache", .probe = on_folio_removed },
	{ "mm_filemap_add_to_page_cache", .probe = on_folio_added },
	EXPORTED(filemap_read, on_read),
#ifdef HAVE_FILEMAP_SPLICE_READ
	EXPORTED(filemap_splice_read, on_splice),
#endif
	EXPORTED(generic_perform_write, on_write),
	EXPORTED(iomap_file_buffered_write, on_write),
	EXPORTED(__iomap_dio_rw, on_direct),
	{ CACHEFIT_MAP_FUNCTION, .ops.func = on_map },
#ifdef CONFIG_TRANSPARENT_HUGEPAGE
	{ "do_set_pmd", .ops.func = on_map_huge },
#endif
	{}
};
