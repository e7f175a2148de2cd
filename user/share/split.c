// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "plan/baseline.h"
#include "plan/catalogue.h"
#include "profile/blind.h"
#include "share/grid_refine.h"
#include "share/sharing.h"
#include "share/split.h"
#include "util/units.h"

/* The kernel charges for its index of the cache too, and reclaims in batches. */
#define WASTED 0.05
/* Room for readahead and dirty pages, and for other memory to pass its peak. */
#define LEAST_CACHE_BYTES (4 * MIB)
#define GROWTH_SHARE 0.1
/*
 * The kernel keeps no single LRU list across cgroups. Without limits, this part
 * of the misses that more memory would avoid may go either way.
 */
#define RECLAIM_DOUBT 0.4

/* The mean over its file systems, with the built-in catalogue's speeds. */
static double miss_cost(const struct workload *workload,
			const struct device *devices)
{
	static const int rows[NR_MEDIA] = {
		[MEDIUM_UNKNOWN] = BUILT_IN_DISK,
		[MEDIUM_DISK] = BUILT_IN_DISK,
		[MEDIUM_SSD] = BUILT_IN_SSD,
		[MEDIUM_NVME] = BUILT_IN_NVME,
	};
	const struct subject *subject = workload->subject;
	double seconds = 0, references = 0, bytes = workload->unit_bytes;
	size_t i;

	for (i = 0; i < subject->nr_filesystems; i++) {
		const struct filesystem *filesystem = &subject->filesystems[i];
		double part = (double)filesystem->references;

		if (!filesystem_matters(subject, filesystem))
			continue;
		seconds += part *
			   device_access_s(&devices[rows[filesystem->medium]],
					   bytes);
		references += part;
	}
	seconds = references ? seconds / references :
			       device_access_s(&devices[BUILT_IN_DISK], bytes);
	return seconds / device_access_s(&devices[BUILT_IN_RAM], bytes);
}

static void prepare_workloads(struct split *split)
{
	struct catalogue catalogue;
	size_t i;

	catalogue_load(&catalogue, NULL, &(struct diag){});
	split->grain = INFINITY;
	for (i = 0; i < split->count; i++) {
		struct workload *workload = &split->workloads[i];

		workload->miss_cost = miss_cost(workload, catalogue.devices);
		workload->wasted = memory_was_measured(workload) ? WASTED : 0;
		split->grain = fmin(split->grain, workload->unit_bytes);
	}
	catalogue_free(&catalogue);
}

static void set_floor(const struct workload *workload, double grain,
		      struct split_share *share)
{
	const u64 *memory = workload->subject->memory;
	double other = subject_other_bytes(workload->subject), least = 0;
	double cache = (double)memory[MEMORY_CACHE];

	share->reason = SPLIT_OWN_FLOOR;
	share->today_bytes = share->today_misses = NAN;
	if (memory_was_measured(workload)) {
		/* Mapped pages are touched unseen. */
		least = (double)memory[MEMORY_MAPPED] + LEAST_CACHE_BYTES +
			GROWTH_SHARE * other;
		share->today_bytes = other + cache;
		share->today_misses =
			curve_at(workload->curve, cache / workload->unit_bytes)
				.misses;
	}
	if (subject_blindness(workload->profile, workload->subject) &
		    BLIND_MAPPED &&
	    cache > least) {
		least = cache;
		share->reason = SPLIT_UNSEEN;
	}
	if (workload->least > other + least)
		share->reason = SPLIT_USER_FLOOR;
	share->other_bytes = other;
	share->floor_bytes =
		ceil(fmax(other + least, workload->least) / grain) * grain;
}

static struct curve_point share_at(const struct split *split, size_t index,
				   double bytes)
{
	return workload_at(&split->workloads[index],
			   fmax(bytes - split->shares[index].other_bytes, 0));
}

static double slowdown_at(const struct split *split, size_t index,
			  struct curve_point at)
{
	return workload_slowdown(&split->workloads[index], at.fetches,
				 share_at(split, index, split->memory).fetches);
}

static struct score score_at(const struct split *split, size_t index,
			     struct curve_point at)
{
	const struct workload *workload = &split->workloads[index];

	return (struct score){
		.worst = 1 +
			 workload->weight * (slowdown_at(split, index, at) - 1),
		.cost = workload->weight * workload->rate *
			workload->miss_cost * at.fetches,
	};
}

static double above_floor(const struct split *split, size_t index, u64 grains)
{
	return split->shares[index].floor_bytes + (double)grains * split->grain;
}

/*
 * A sampled cliff may really lie further out, and a share that falls short of it
 * is all wasted. So a cgroup is planned for at the far end of that error.
 */
static struct curve_point guarded_at(const struct split *split, size_t index,
				     u64 grains)
{
	const struct workload *workload = &split->workloads[index];
	struct curve_point at =
		share_at(split, index, above_floor(split, index, grains));

	if (!at.blur || !memory_was_measured(workload))
		return at;
	return curve_at(workload->curve, fmax(at.size - at.blur, 0));
}

static struct score score_grains(const void *split, size_t index, u64 grains)
{
	return score_at(split, index, guarded_at(split, index, grains));
}

/* The fewest grains, up to @grains, that read the device no more often. */
static u64 trim(const struct split *split, size_t index, u64 grains)
{
	double cost = score_grains(split, index, grains).cost;
	u64 low = 0;

	while (low < grains) {
		u64 middle = (low + grains) / 2;

		if (score_grains(split, index, middle).cost <= cost)
			grains = middle;
		else
			low = middle + 1;
	}
	return grains;
}

/* Returns a score that nothing beats. */
static struct score find_needs(const struct split *split, u64 spare, u64 *given)
{
	const struct grid_problem problem = {
		split->count, spare, split->fair, score_grains, split,
	};
	struct score bound = {};
	double wanted = 0;
	size_t i;

	for (i = 0; i < split->count; i++) {
		given[i] = trim(split, i, spare);
		wanted += (double)given[i];
		score_add(&bound, score_grains(split, i, given[i]));
	}
	return wanted <= (double)spare ? bound : grid_refine(&problem, given);
}

/* A large workload has more room to grow than a small one, which has some. */
static void spread(struct split *split, u64 spare)
{
	double claims = 0;
	size_t i;

	for (i = 0; i < split->count; i++)
		claims += split->shares[i].needed_bytes + LEAST_CACHE_BYTES;
	for (i = 0; i < split->count; i++) {
		struct split_share *share = &split->shares[i];
		double claim = share->needed_bytes + LEAST_CACHE_BYTES;
		u64 extra = (u64)((double)spare * (claim / claims));

		if (extra > spare || i + 1 == split->count)
			extra = spare;
		share->bytes =
			share->needed_bytes + (double)extra * split->grain;
		spare -= extra;
		claims -= claim;
	}
}

static void divide(struct split *split)
{
	u64 spare = (u64)((split->memory - split->floors) / split->grain);
	u64 given[MAX_SPLIT_WORKLOADS] = {};
	struct outcome ideal = { .score = find_needs(split, spare, given) };
	struct outcome found = {};
	size_t i;

	for (i = 0; i < split->count; i++) {
		struct split_share *share = &split->shares[i];
		double least = curve_floor(split->workloads[i].curve)->fetches;

		given[i] = trim(split, i, given[i]);
		spare -= given[i];
		score_add(&found.score, score_grains(split, i, given[i]));
		share->needed_bytes = above_floor(split, i, given[i]);
		if (guarded_at(split, i, given[i]).fetches <= least) {
			if (given[i])
				share->reason = SPLIT_FITS;
		} else if (given[i] || share->reason == SPLIT_OWN_FLOOR) {
			share->reason = SPLIT_COMPETITION;
		}
	}
	spread(split, spare);
	split->slack = fmax(outcome_gain(&ideal, &found, split->fair), 0);
}

static struct curve_point tally(const struct split *split, size_t index,
				double bytes, struct outcome *outcome)
{
	struct curve_point at = share_at(split, index, bytes);
	double rate = split->workloads[index].rate;

	outcome->misses += rate * at.fetches;
	outcome_add_error(outcome, rate * at.error);
	score_add(&outcome->score, score_at(split, index, at));
	return at;
}

static void compare(struct split *split)
{
	double equal = split->memory / (double)split->count;
	struct outcomes *outcomes = &split->outcomes;
	struct holding held[MAX_SPLIT_WORKLOADS];
	double cache = split->memory;
	size_t i;

	for (i = 0; i < split->count; i++)
		cache -= split->shares[i].other_bytes;
	share_unmanaged(split->workloads, split->count, cache, true, held);
	for (i = 0; i < split->count; i++) {
		const struct workload *workload = &split->workloads[i];
		struct split_share *share = &split->shares[i];
		double alone = share->other_bytes + held[i].bytes;
		struct curve_point at;

		share->at = tally(split, i, share->bytes, &outcomes->advised);
		share->slowdown = slowdown_at(split, i, share->at);
		share->equal_misses =
			tally(split, i, equal, &outcomes->equal).misses;
		at = tally(split, i, alone, &outcomes->unmanaged);
		share->unmanaged_misses = at.misses;
		outcome_add_error(&outcomes->unmanaged,
				  workload->rate * held[i].doubt);
		if (memory_was_measured(workload))
			outcome_add_error(
				&outcomes->unmanaged,
				workload->rate * RECLAIM_DOUBT *
					(at.fetches -
					 share_at(split, i, split->memory)
						 .fetches));
	}
}

int split_solve(struct split *split)
{
	size_t i;

	prepare_workloads(split);
	for (i = 0; i < split->count; i++) {
		set_floor(&split->workloads[i], split->grain,
			  &split->shares[i]);
		split->floors += split->shares[i].floor_bytes;
	}
	if (split->floors > split->memory)
		return -1;
	divide(split);
	compare(split);
	return 0;
}
