/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_SIM_REPLAY_H
#define CACHEFIT_SIM_REPLAY_H

/* Runs a feed through many caches, on every CPU. */

#include "sim/feed.h"
#include "sim/lifetimes.h"

/**
 * struct cache_run - one cache, and what became of it
 * @cache: with no ways, it misses everything
 * @lifetimes: NULL, or to be filled
 * @misses: by sampling group; all in the first if keys are not sampled
 */
struct cache_run {
	struct cache cache;
	struct lifetimes *lifetimes;
	u64 misses[CACHEFIT_NR_GROUPS];
};

/*
 * Each @depth runs in a row are an inclusive hierarchy, fastest first. Every
 * level sees every reference, and what misses one level misses all above it.
 * Fails rather than let the caches take more memory than the feed allows.
 */
int replay_caches(struct feed *feed, struct cache_run *runs, size_t count,
		  size_t depth);

#endif
