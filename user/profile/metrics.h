/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_PROFILE_METRICS_H
#define CACHEFIT_PROFILE_METRICS_H

/*
 * A subject as a few hundred time series, the same ones on every host. They are
 * the module's raw counts in wider buckets, so they add up across time and
 * hosts, and the sum is corrected for sampling once.
 */

#include "profile/profile.h"
#include "profile/streams.h"

/* The last stands for all longer distances. */
#define METRICS_NR_EDGES 81
/* Runs of bands, for what says how good the sample is; then first touches. */
#define METRICS_NR_DEPTHS 8
#define METRICS_NR_MEMORY 4

enum {
	STORAGE_USED,
	STORAGE_SIZE,
	NR_STORAGE_FIGURES
};

/*
 * Documentation/commands/export.rst defines each. @counters are by field, and NaN
 * where they were not measured. @within is cumulative.
 */
struct metrics {
	double page_bytes;
	double zfs_accesses;
	double seconds;
	double counters[MAX_FIELDS][COUNTER_MAX_VALUES];
	double within[CACHEFIT_NR_KINDS][METRICS_NR_EDGES];
	double distance_sum[CACHEFIT_NR_KINDS];
	double depth_samples[METRICS_NR_DEPTHS];
	double depth_extrapolated[METRICS_NR_DEPTHS];
	double depth_weight[METRICS_NR_DEPTHS][CACHEFIT_NR_GROUPS];
	double memory_used[METRICS_NR_MEMORY];
	double memory_room[METRICS_NR_MEMORY];
	double storage[NR_MEDIA][NR_STORAGE_FIGURES];
	double on_btrfs;
};

/* The longest distance, in pages, that counts in an edge's bucket. */
u64 metrics_edge(unsigned int edge);
bool metrics_is_edge(u64 distance);

/* Leaves out what is of the whole host, and the storage. */
void metrics_from_subject(struct metrics *metrics,
			  const struct subject *subject);
/* Fills in a zeroed @subject, but for its kind and name. */
void metrics_to_subject(const struct metrics *metrics, struct subject *subject);

#endif
