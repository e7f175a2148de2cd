// SPDX-License-Identifier: GPL-2.0-or-later
/* Evicts the highest ranked of a few lines drawn at random, or of a set's. */
#include <math.h>

#include "model/ranking.h"
#include "sim/access.h"

struct line {
	u64 used_at;
	u32 id;
};

static double rank_of(const struct cache *cache, const struct access *access,
		      u32 way)
{
	const struct line *lines = access->lines;
	u64 age = access->now - lines[way].used_at;

	if (cache->ranking->policy.kind == POLICY_LRU)
		return (double)age;
	return ranking_rank(cache->ranking, age);
}

/* The draws come in random order, so the first of equals is a fair choice. */
static u32 highest_drawn(struct cache *cache, const struct access *access)
{
	double highest = -INFINITY;
	u32 chosen = 0, i;

	for (i = 0; i < cache->candidates; i++) {
		u32 way = cache_draw(cache, cache->ways);
		double rank = rank_of(cache, access, way);

		chosen = rank > highest ? way : chosen;
		highest = MAX(rank, highest);
	}
	return chosen;
}

static u32 highest_of_all(struct cache *cache, const struct access *access)
{
	double highest = -INFINITY;
	u32 chosen = 0, equals = 0, way;

	for (way = 0; way < cache->ways; way++) {
		double rank = rank_of(cache, access, way);

		if (rank > highest) {
			highest = rank;
			equals = 0;
		}
		if (rank == highest && !cache_draw(cache, ++equals))
			chosen = way;
	}
	return chosen;
}

static u32 serve(struct cache *cache, const struct access *access)
{
	/* A key's state is its way plus one, or 0. */
	u32 *places = cache->keys, *filled = access->set;
	struct line *lines = access->lines;
	u32 outcome = OUTCOME_HIT, way = places[access->id] - 1;

	if (!places[access->id] && *filled < cache->ways) {
		way = (*filled)++;
		outcome = OUTCOME_FILLED;
	} else if (!places[access->id]) {
		way = cache->candidates ? highest_drawn(cache, access) :
					  highest_of_all(cache, access);
		outcome = lines[way].id;
		places[outcome] = 0;
	}
	places[access->id] = way + 1;
	lines[way] = (struct line){ access->now, access->id };
	return outcome;
}

DEFINE_SIMULATOR(ranked_simulator, .name = "ranked", .key_bytes = sizeof(u32),
		 .set_bytes = sizeof(u32), .line_bytes = sizeof(struct line));
