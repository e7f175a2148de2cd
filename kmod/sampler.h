/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_SAMPLER_H
#define CACHEFIT_SAMPLER_H

/*
 * Counts demands for pages and passes the sampled ones to the trackers. For
 * the others it takes no lock and writes only this CPU's counters.
 */

#include <linux/fs.h>

#include "domain.h"

extern struct cachefit_secret cachefit_secret;

void cachefit_sampler_init(void);

/* The slow half of cachefit_demand(), from its first sampled page on. */
void cachefit_sample(struct cachefit_domain *domain, struct inode *inode,
		     pgoff_t index, pgoff_t last, enum cachefit_kind kind);
void cachefit_sample_added(struct cachefit_domain *domain, struct inode *inode,
			   pgoff_t index, pgoff_t last);
/* The data of these pages is gone: their next use is a first touch. */
void cachefit_forget(struct inode *inode, pgoff_t first, pgoff_t last);

static __always_inline u64 cachefit_inode_hash(const struct inode *inode)
{
	return cachefit_file_hash(&cachefit_secret, inode->i_sb->s_dev,
				  inode->i_ino, inode->i_generation);
}

/* Moves @index to the first sampled page up to @last, if there is one. */
static __always_inline bool
cachefit_next_sampled(const struct cachefit_domain *domain, u64 file,
		      pgoff_t *index, pgoff_t last)
{
	u64 hash = cachefit_page_hash(&cachefit_secret, file, *index);
	u64 gate = READ_ONCE(domain->gate);

	while (likely(hash > gate)) {
		if (*index == last)
			return false;
		++*index;
		hash += cachefit_secret.stride;
	}
	return true;
}

/* The current task wants pages @index to @last. */
static __always_inline void cachefit_demand(struct inode *inode, pgoff_t index,
					    pgoff_t last,
					    enum cachefit_counter counter,
					    enum cachefit_kind kind)
{
	struct cachefit_domain *domain;
	u64 pages = last - index + 1;

	rcu_read_lock_sched_notrace();
	domain = cachefit_own_domain(pages);
	cachefit_count(domain, counter, pages);
	if (cachefit_next_sampled(domain, cachefit_inode_hash(inode), &index,
				  last))
		cachefit_sample(domain, inode, index, last, kind);
	rcu_read_unlock_sched_notrace();
}

/* Counts the read of one page, unless that takes cachefit_demand(). */
static __always_inline bool
cachefit_count_unsampled_read(const struct inode *inode, pgoff_t index)
{
	u64 hash = cachefit_page_hash(&cachefit_secret,
				      cachefit_inode_hash(inode), index);
	struct cachefit_domain *domain;

	rcu_read_lock_sched_notrace();
	domain = cachefit_domain_find(cgroup_id(task_dfl_cgroup(current)));
	if (unlikely(!domain || hash <= READ_ONCE(domain->gate))) {
		rcu_read_unlock_sched_notrace();
		return false;
	}
	cachefit_count(domain, CACHEFIT_READS, 1);
	rcu_read_unlock_sched_notrace();
	return true;
}

#endif
