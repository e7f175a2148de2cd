/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_STATS_H
#define CACHEFIT_STATS_H

/* What is measured for one subject: the host, a cgroup or a command. */

#include <cachefit/buckets.h>
#include <cachefit/sampling.h>

/* Raised only by a change that would make an older tool misread the module. */
#define CACHEFIT_ABI_VERSION 1

/* Counts of pages. Documentation/ABI/debugfs-cachefit defines each. */
enum cachefit_counter {
	CACHEFIT_READS,
	CACHEFIT_WRITES,
	CACHEFIT_FAULTS,
	CACHEFIT_DIRECT,
	CACHEFIT_ADDED,
	CACHEFIT_EVICTED,
	CACHEFIT_SLOTLESS,
	/* From here on, estimates from the sampled pages. */
	CACHEFIT_SAMPLED_ADDED,
	CACHEFIT_SAMPLED_HITS,
	CACHEFIT_SAMPLED_MISSES,
	CACHEFIT_NR_COUNTERS
};

static inline const char *cachefit_counter_name(enum cachefit_counter counter)
{
	static const char *const names[CACHEFIT_NR_COUNTERS] = {
		[CACHEFIT_READS] = "reads",
		[CACHEFIT_WRITES] = "writes",
		[CACHEFIT_FAULTS] = "faults",
		[CACHEFIT_DIRECT] = "direct",
		[CACHEFIT_ADDED] = "added",
		[CACHEFIT_EVICTED] = "evicted",
		[CACHEFIT_SLOTLESS] = "slotless",
		[CACHEFIT_SAMPLED_ADDED] = "sampled_added",
		[CACHEFIT_SAMPLED_HITS] = "sampled_hits",
		[CACHEFIT_SAMPLED_MISSES] = "sampled_misses",
	};

	return names[counter];
}

enum cachefit_kind {
	CACHEFIT_FETCH, /* a miss reads the device */
	CACHEFIT_OVERWRITE, /* a miss reads nothing */
	CACHEFIT_NR_KINDS
};

/* First touches have a band of their own, after the distances. */
#define CACHEFIT_FIRST_BAND CACHEFIT_NR_BANDS

/**
 * struct cachefit_band - how well one doubling of distances is known
 * @samples: references seen, unweighted
 * @extrapolated: weight that stands for pages dropped from the history
 * @groups: all weight, by hash group
 */
struct cachefit_band {
	u64 samples;
	u64 extrapolated;
	u64 groups[CACHEFIT_NR_GROUPS];
};

/**
 * struct cachefit_reuse - reuse distributions; every field only grows
 * @samples: references seen, unweighted
 * @thinned: pages dropped from the history to stay within the memory bound
 * @lost: samples for which no room could be made
 * @sampled: weight of all samples, each at the period of its time
 * @first: weight of first touches
 * @distance: weight by stack distance
 * @time: weight by reuse time
 * @bands: see &struct cachefit_band
 */
struct cachefit_reuse {
	u64 samples;
	u64 thinned;
	u64 lost;
	u64 sampled;
	u64 first[CACHEFIT_NR_KINDS];
	u64 distance[CACHEFIT_NR_KINDS][CACHEFIT_NR_BUCKETS];
	u64 time[CACHEFIT_NR_BUCKETS];
	struct cachefit_band bands[CACHEFIT_NR_BANDS + 1];
};

/* Turns weights in 256ths, as they are gathered, into whole references. */
static inline void cachefit_reuse_round(struct cachefit_reuse *reuse)
{
	unsigned int i, j;

	for (i = 0; i < CACHEFIT_NR_KINDS; i++) {
		u64 *distance = reuse->distance[i];

		reuse->first[i] = cachefit_whole(reuse->first[i]);
		for (j = 0; j < CACHEFIT_NR_BUCKETS; j++)
			distance[j] = cachefit_whole(distance[j]);
	}
	for (i = 0; i < CACHEFIT_NR_BUCKETS; i++)
		reuse->time[i] = cachefit_whole(reuse->time[i]);
	reuse->sampled = cachefit_whole(reuse->sampled);
	for (i = 0; i <= CACHEFIT_NR_BANDS; i++) {
		struct cachefit_band *band = &reuse->bands[i];

		band->extrapolated = cachefit_whole(band->extrapolated);
		for (j = 0; j < CACHEFIT_NR_GROUPS; j++)
			band->groups[j] = cachefit_whole(band->groups[j]);
	}
}

#endif
