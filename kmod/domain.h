/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_DOMAIN_H
#define CACHEFIT_DOMAIN_H

/*
 * A domain holds the state of one cgroup; the root cgroup's is the host's.
 * It knows its cgroup by id alone, so it pins nothing, and ids are not reused.
 *
 * Hooks find domains under rcu_read_lock_sched(). cachefit_lock guards the
 * trackers and the linking of domains. cachefit_domains_mutex, taken first,
 * keeps domains from being released.
 */

#include <linux/cgroup.h>
#include <linux/list.h>
#include <linux/mutex.h>
#include <linux/percpu.h>
#include <linux/spinlock.h>

#include "core/tracker.h"

#define CACHEFIT_MAX_CGROUPS 4096U
#define CACHEFIT_FILESYSTEMS 16

struct cachefit_counters {
	u64 count[CACHEFIT_NR_COUNTERS];
};

struct cachefit_filesystem {
	dev_t device;
	u64 weight;
};

/**
 * struct cachefit_domain - the state of one cgroup
 * @hashed: link in cachefit_domain_table; first, which shortens the search
 * @id: the cgroup's id; 0 while the slot is free
 * @gate: pages whose hash is at most this are sampled; no ancestor's is larger
 * @counters: per CPU, for this cgroup's own tasks only
 * @parent: NULL for the host
 * @removed: the cgroup is gone, and the domain awaits release
 * @listed: link in cachefit_domains, or in the list of free slots
 * @children: the domains whose parent this is
 * @sibling: link in the parent's @children
 * @inherited: the counts of released descendants
 * @hold_until: time in jiffies before which the rate may not rise
 * @filesystems: the devices that were used most
 * @tracker: reuse, descendants included
 */
struct cachefit_domain {
	struct hlist_node hashed;
	u64 id;
	u64 gate;
	struct cachefit_counters __percpu *counters;
	struct cachefit_domain *parent;
	bool removed;
	/* Written for each sample, so kept off the line that each read needs. */
	struct list_head listed ____cacheline_aligned;
	struct list_head children;
	struct list_head sibling;
	struct cachefit_counters inherited;
	unsigned long hold_until;
	struct cachefit_filesystem filesystems[CACHEFIT_FILESYSTEMS];
	struct cachefit_tracker tracker;
};

extern raw_spinlock_t cachefit_lock;
extern struct mutex cachefit_domains_mutex;
extern struct hlist_head cachefit_domain_table[CACHEFIT_MAX_CGROUPS];
/* The host first, and each parent before its children. */
extern struct list_head cachefit_domains;
extern struct cachefit_tracker_set cachefit_trackers;

int cachefit_domains_init(unsigned int max_cgroups, size_t bytes);
void cachefit_domains_exit(void);

/* Slot 0 is the host's. Returns NULL past the last slot. */
struct cachefit_domain *cachefit_domain_slot(loff_t number);
unsigned int cachefit_domains_in_use(void);
unsigned int cachefit_domains_limit(void);

/* Both give the nearest ancestor's domain where the cgroup can have none. */
struct cachefit_domain *cachefit_domain_nearest(struct cgroup *cgroup);
struct cachefit_domain *cachefit_domain_attach(struct cgroup *cgroup);
/* Attaches at root's wish, at any depth, and in a spare slot if need be. */
int cachefit_domain_request(struct cgroup *cgroup);
void cachefit_domain_remove(struct cgroup *cgroup);

/* Counts with all descendants. The caller holds cachefit_domains_mutex. */
void cachefit_domain_sum(struct cachefit_domain *domain,
			 struct cachefit_counters *sum);

static __always_inline struct cachefit_domain *cachefit_domain_find(u64 id)
{
	struct hlist_head *head =
		&cachefit_domain_table[id % CACHEFIT_MAX_CGROUPS];
	struct cachefit_domain *domain;

	hlist_for_each_entry_rcu(domain, head, hashed) {
		if (likely(domain->id == id))
			return domain;
	}
	return NULL;
}

#define cachefit_count(domain, counter, n) \
	this_cpu_add((domain)->counters->count[counter], n)

/* The domain in which the current task's @pages count. */
static __always_inline struct cachefit_domain *cachefit_own_domain(u64 pages)
{
	struct cgroup *cgroup = task_dfl_cgroup(current);
	struct cachefit_domain *domain =
		cachefit_domain_find(cgroup_id(cgroup));

	if (unlikely(!domain)) {
		domain = cachefit_domain_attach(cgroup);
		if (domain->id != cgroup_id(cgroup))
			cachefit_count(domain, CACHEFIT_SLOTLESS, pages);
	}
	return domain;
}

#endif
