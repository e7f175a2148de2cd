// SPDX-License-Identifier: GPL-2.0-or-later
#include <linux/random.h>
#include <linux/sched/clock.h>

#include "rate.h"
#include "sampler.h"
#include "sources/residency.h"

struct cachefit_secret cachefit_secret __ro_after_init;

void __init cachefit_sampler_init(void)
{
	u64 seed[CACHEFIT_SEED_WORDS];

	get_random_bytes(seed, sizeof(seed));
	cachefit_secret_init(&cachefit_secret, seed);
}

static void note_filesystem(struct cachefit_domain *domain, dev_t device)
{
	struct cachefit_filesystem *seen = domain->filesystems, *least = seen;
	int i;

	for (i = 0; i < CACHEFIT_FILESYSTEMS; i++) {
		if (seen[i].device == device) {
			seen[i].weight += domain->tracker.period;
			return;
		}
		if (seen[i].weight < least->weight)
			least = &seen[i];
	}
	least->device = device;
	least->weight = domain->tracker.period;
}

static void sample_page(struct cachefit_domain *own, struct inode *inode,
			const struct cachefit_reference *reference)
{
	dev_t device = S_ISBLK(inode->i_mode) ? inode->i_rdev :
						inode->i_sb->s_dev;
	u64 began_ns = sched_clock();
	struct cachefit_domain *domain;
	bool missed;

	missed = cachefit_residency_missed(inode->i_mapping, reference->index,
					   reference->hash);

	raw_spin_lock(&cachefit_lock);
	cachefit_count(own,
		       missed ? CACHEFIT_SAMPLED_MISSES : CACHEFIT_SAMPLED_HITS,
		       own->tracker.period);
	for (domain = own; domain; domain = domain->parent) {
		if (!cachefit_sampled(reference->hash, domain->tracker.period))
			break;
		cachefit_tracker_observe(&domain->tracker, reference);
		note_filesystem(domain, device);
	}
	cachefit_rate_charge(own, began_ns);
	raw_spin_unlock(&cachefit_lock);
}

void cachefit_sample(struct cachefit_domain *domain, struct inode *inode,
		     pgoff_t index, pgoff_t last, enum cachefit_kind kind)
{
	struct cachefit_reference reference = {
		.file = cachefit_inode_hash(inode),
		.kind = kind,
	};

	/* The lock leaves interrupts on. */
	if (!in_task())
		return;

	/* The gate is read anew each time: a cut must end a long read's cost. */
	do {
		reference.index = index;
		reference.hash = cachefit_page_hash(&cachefit_secret,
						    reference.file, index);
		sample_page(domain, inode, &reference);
	} while (index++ < last &&
		 cachefit_next_sampled(domain, reference.file, &index, last));
}

void cachefit_sample_added(struct cachefit_domain *domain, struct inode *inode,
			   pgoff_t index, pgoff_t last)
{
	u64 file = cachefit_inode_hash(inode);
	/* A period that has just changed misweighs a few samples. */
	u32 period = data_race(domain->tracker.period);

	for (; index <= last; index++) {
		if (!cachefit_next_sampled(domain, file, &index, last))
			break;
		cachefit_residency_added(
			cachefit_page_hash(&cachefit_secret, file, index));
		cachefit_count(domain, CACHEFIT_SAMPLED_ADDED, period);
	}
}

void cachefit_forget(struct inode *inode, pgoff_t first, pgoff_t last)
{
	const struct cachefit_extent extent = {
		.file = cachefit_inode_hash(inode),
		.first = first,
		.last = last,
	};
	unsigned int step;

	if (!in_task())
		return;
	for (step = 0; step < cachefit_extent_steps(&extent); step++) {
		raw_spin_lock(&cachefit_lock);
		cachefit_trackers_forget(&cachefit_trackers, &cachefit_secret,
					 &extent, step);
		raw_spin_unlock(&cachefit_lock);
	}
}
