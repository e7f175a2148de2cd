// SPDX-License-Identifier: GPL-2.0-or-later
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/mm.h>
#include <linux/rculist.h>
#include <linux/sizes.h>
#include <linux/vmalloc.h>
#include <linux/workqueue.h>

#include "domain.h"
#include "rate.h"

/* Less history than this per cgroup would give no useful curve. */
#define MIN_POOL_BYTES_PER_DOMAIN SZ_16K
/* Any user with a cgroup of their own can fill all slots but the spare ones. */
#define CGROUPS_PER_SPARE_SLOT 16
/* A sample visits each ancestor under the lock, and such a user can nest too. */
#define DEEPEST_LEVEL 32

DEFINE_RAW_SPINLOCK(cachefit_lock);
DEFINE_MUTEX(cachefit_domains_mutex);
LIST_HEAD(cachefit_domains);
struct hlist_head cachefit_domain_table[CACHEFIT_MAX_CGROUPS] __read_mostly;
struct cachefit_tracker_set cachefit_trackers;

static struct cachefit_domain *slots;
static unsigned int nr_slots, nr_spare, nr_free;
static LIST_HEAD(free_slots);
static void *pool_memory;

static void release_removed(struct work_struct *work);
static DECLARE_WORK(release_work, release_removed);

struct cachefit_domain *cachefit_domain_slot(loff_t number)
{
	return number < nr_slots ? &slots[number] : NULL;
}

unsigned int cachefit_domains_limit(void)
{
	return nr_slots - nr_spare - 1;
}

unsigned int cachefit_domains_in_use(void)
{
	return nr_slots - 1 - READ_ONCE(nr_free);
}

struct cachefit_domain *cachefit_domain_nearest(struct cgroup *cgroup)
{
	struct cachefit_domain *domain;

	/* The root cgroup always has one. */
	while (!(domain = cachefit_domain_find(cgroup_id(cgroup))))
		cgroup = cgroup_parent(cgroup);
	return domain;
}

static struct cachefit_domain *take_slot(u64 id, struct cachefit_domain *parent)
{
	struct cachefit_domain *domain =
		list_first_entry(&free_slots, struct cachefit_domain, listed);

	lockdep_assert_held(&cachefit_lock);
	WRITE_ONCE(nr_free, nr_free - 1);
	list_move_tail(&domain->listed, &cachefit_domains);
	INIT_LIST_HEAD(&domain->children);
	domain->parent = parent;
	WRITE_ONCE(domain->id, id);
	cachefit_tracker_init(&domain->tracker, &cachefit_trackers,
			      CACHEFIT_PERIOD_ALL);
	cachefit_rate_start(domain);

	if (parent)
		list_add_tail_rcu(&domain->sibling, &parent->children);
	/* At the tail, so that no later cgroup can slow an earlier one's reads. */
	hlist_add_tail_rcu(&domain->hashed,
			   &cachefit_domain_table[id % CACHEFIT_MAX_CGROUPS]);
	return domain;
}

static bool cgroup_alive(const struct cgroup *cgroup)
{
	return READ_ONCE(cgroup->self.flags) & CSS_ONLINE;
}

static void mark_removed(struct cachefit_domain *domain)
{
	WRITE_ONCE(domain->removed, true);
	queue_work(system_unbound_wq, &release_work);
}

static struct cachefit_domain *attach(struct cgroup *cgroup,
				      unsigned int keep_free)
{
	struct cachefit_domain *domain;
	int level;

	/* With the table full, a cgroup that has no slot must take no lock. */
	if (READ_ONCE(nr_free) <= keep_free || !cgroup_alive(cgroup) ||
	    !in_task())
		return cachefit_domain_nearest(cgroup);

	raw_spin_lock(&cachefit_lock);
	domain = slots;
	for (level = 1; level <= cgroup->level; level++) {
		struct cgroup *step = cgroup_ancestor(cgroup, level);
		struct cachefit_domain *next;

		next = cachefit_domain_find(cgroup_id(step));
		if (!next) {
			if (nr_free <= keep_free)
				break;
			next = take_slot(cgroup_id(step), domain);
			/* Pairs with cachefit_domain_remove(). */
			smp_mb();
			if (!cgroup_alive(step))
				mark_removed(next);
		}
		domain = next;
	}
	raw_spin_unlock(&cachefit_lock);
	return domain;
}

struct cachefit_domain *cachefit_domain_attach(struct cgroup *cgroup)
{
	struct cgroup *deepest = cgroup_ancestor(cgroup, DEEPEST_LEVEL);

	if (deepest && cachefit_domain_find(cgroup_id(deepest)))
		return cachefit_domain_nearest(cgroup);
	return attach(deepest ?: cgroup, nr_spare);
}

int cachefit_domain_request(struct cgroup *cgroup)
{
	bool attached;

	rcu_read_lock_sched();
	attached = attach(cgroup, 0)->id == cgroup_id(cgroup);
	rcu_read_unlock_sched();
	return attached ? 0 : -ENOSPC;
}

/* Runs with interrupts off, under a lock of the cgroup core: takes no lock. */
void cachefit_domain_remove(struct cgroup *cgroup)
{
	struct cachefit_domain *domain;

	/*
	 * The cgroup is already offline. Either this finds a domain that is
	 * being attached, or cachefit_domain_attach() sees that.
	 */
	smp_mb();
	domain = cachefit_domain_find(cgroup_id(cgroup));
	if (domain)
		mark_removed(domain);
}

static void add_own_counts(struct cachefit_domain *domain,
			   struct cachefit_counters *sum)
{
	int cpu, i;

	for (i = 0; i < CACHEFIT_NR_COUNTERS; i++)
		sum->count[i] += domain->inherited.count[i];
	for_each_possible_cpu(cpu) {
		const u64 *count = per_cpu_ptr(domain->counters, cpu)->count;

		for (i = 0; i < CACHEFIT_NR_COUNTERS; i++)
			sum->count[i] += READ_ONCE(count[i]);
	}
}

/* A walk without recursion, since cgroups nest to any depth. */
static struct cachefit_domain *next_below(struct cachefit_domain *top,
					  struct cachefit_domain *domain)
{
	struct cachefit_domain *next = list_first_or_null_rcu(
		&domain->children, struct cachefit_domain, sibling);

	for (; !next && domain != top; domain = domain->parent)
		next = list_next_or_null_rcu(&domain->parent->children,
					     &domain->sibling,
					     struct cachefit_domain, sibling);
	return next;
}

void cachefit_domain_sum(struct cachefit_domain *top,
			 struct cachefit_counters *sum)
{
	struct cachefit_domain *domain;

	lockdep_assert_held(&cachefit_domains_mutex);
	memset(sum, 0, sizeof(*sum));
	for (domain = top; domain; domain = next_below(top, domain)) {
		add_own_counts(domain, sum);
		cond_resched();
	}
}

/* No hook can reach the domain any more. */
static void free_slot(struct cachefit_domain *domain)
{
	struct cachefit_counters __percpu *counters = domain->counters;
	int cpu;

	add_own_counts(domain, &domain->parent->inherited);
	for_each_possible_cpu(cpu)
		*per_cpu_ptr(counters, cpu) = (struct cachefit_counters){};

	raw_spin_lock(&cachefit_lock);
	cachefit_tracker_destroy(&domain->tracker);
	memset(domain, 0, sizeof(*domain));
	domain->counters = counters;
	list_add(&domain->listed, &free_slots);
	WRITE_ONCE(nr_free, nr_free + 1);
	raw_spin_unlock(&cachefit_lock);
}

static void release_removed(struct work_struct *work)
{
	struct cachefit_domain *domain, *next;
	LIST_HEAD(leaving);

	mutex_lock(&cachefit_domains_mutex);

	/* Children first, so that counts pass up through a parent that goes. */
	raw_spin_lock(&cachefit_lock);
	list_for_each_entry_safe_reverse(domain, next, &cachefit_domains,
					 listed) {
		if (!READ_ONCE(domain->removed) ||
		    !list_empty(&domain->children))
			continue;
		hlist_del_rcu(&domain->hashed);
		list_del_rcu(&domain->sibling);
		list_move_tail(&domain->listed, &leaving);
	}
	raw_spin_unlock(&cachefit_lock);

	if (!list_empty(&leaving))
		synchronize_rcu();
	list_for_each_entry_safe(domain, next, &leaving, listed) {
		free_slot(domain);
		cond_resched();
	}
	mutex_unlock(&cachefit_domains_mutex);
}

static void free_memory(void)
{
	unsigned int i;

	for (i = 0; slots && i < nr_slots; i++)
		free_percpu(slots[i].counters);
	vfree(slots);
	vfree(pool_memory);
}

/* Takes all the memory that it ever will: at most @bytes. */
int cachefit_domains_init(unsigned int max_cgroups, size_t bytes)
{
	size_t counter_bytes =
		num_possible_cpus() * sizeof(struct cachefit_counters);
	size_t table_bytes, needed, pool_bytes;
	unsigned int i;

	nr_spare = max_cgroups / CGROUPS_PER_SPARE_SLOT;
	nr_slots = 1 + max_cgroups + nr_spare;
	table_bytes = PAGE_ALIGN(nr_slots * (sizeof(*slots) + counter_bytes));
	needed = table_bytes + nr_slots * MIN_POOL_BYTES_PER_DOMAIN;
	if (bytes < needed) {
		pr_err("%u cgroups need %zu MiB more: raise memory_mib or lower max_cgroups\n",
		       max_cgroups, DIV_ROUND_UP(needed - bytes, SZ_1M));
		return -EINVAL;
	}
	pool_bytes = round_down(bytes - table_bytes, PAGE_SIZE);

	slots = vzalloc(array_size(nr_slots, sizeof(*slots)));
	pool_memory = vzalloc(pool_bytes);
	if (!slots || !pool_memory)
		goto no_memory;
	for (i = 0; i < nr_slots; i++) {
		slots[i].counters = alloc_percpu(struct cachefit_counters);
		if (!slots[i].counters)
			goto no_memory;
		list_add_tail(&slots[i].listed, &free_slots);
	}
	nr_free = nr_slots;
	cachefit_pool_init(&cachefit_trackers.pool, pool_memory, pool_bytes);

	raw_spin_lock(&cachefit_lock);
	take_slot(cgroup_id(&cgrp_dfl_root.cgrp), NULL);
	raw_spin_unlock(&cachefit_lock);
	return 0;

no_memory:
	free_memory();
	return -ENOMEM;
}

/* The hooks are gone, so nothing queues the work again. */
void cachefit_domains_exit(void)
{
	cancel_work_sync(&release_work);
	free_memory();
}
