// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "profile/bands.h"
#include "profile/lru_stack.h"
#include "profile/tally.h"
#include "util/alloc.h"
#include "util/pages.h"
#include "util/units.h"

#define FIRST_ROOM (1U << 16)

struct exact_tally {
	struct tally tally;
	struct lru_stack stack;
	const char *name;
	size_t most_keys;
	u64 references;
	/* By stack distance, from 0. Narrow counts stay in the CPU's cache. */
	uint16_t *counts;
	size_t room;
	/* What they have overflowed. Few do, so most of it is never touched. */
	u64 *carried;
	/* By bucket of reuse time, with first touches after the last. */
	u64 times[CACHEFIT_NR_BUCKETS + 1];
};

static void free_counts(struct exact_tally *exact)
{
	pages_free(exact->counts, exact->room * sizeof(*exact->counts));
	free(exact->carried);
}

static void make_room(struct exact_tally *exact, size_t room)
{
	uint16_t *counts = pages_alloc(room * sizeof(*counts));
	u64 *carried = xcalloc(room, sizeof(*carried));
	size_t i;

	for (i = 0; i < exact->room; i++) {
		counts[i] = exact->counts[i];
		if (exact->carried[i])
			carried[i] = exact->carried[i];
	}
	free_counts(exact);
	exact->counts = counts;
	exact->carried = carried;
	exact->room = room;
}

static u64 count_at(const struct exact_tally *exact, size_t distance)
{
	return exact->counts[distance] + exact->carried[distance];
}

static int add(struct tally *tally, const u64 *keys, size_t count)
{
	struct exact_tally *exact = (struct exact_tally *)tally;
	struct lru_batch reuses;
	uint16_t *counts;
	size_t i;

	lru_stack_touch(&exact->stack, keys, count, CACHEFIT_PERIOD_ALL,
			&reuses);
	if (exact->stack.keys.count > exact->most_keys)
		return fail(
			tally->diag,
			"%s: after %s references, it has more than the %s distinct keys that an exact curve can hold here: give --max-keys",
			exact->name,
			format_count((double)exact->references).text,
			format_count((double)exact->most_keys).text);
	if (exact->stack.keys.count >= exact->room)
		make_room(exact, 2 * exact->room);
	counts = exact->counts;
	for (i = 0; i < count; i++) {
		u32 distance = reuses.distances[i];
		unsigned int bucket = cachefit_bucket(reuses.times[i] ?: 1);

		__builtin_prefetch(&counts[distance], 1);
		exact->times[distance ? bucket : CACHEFIT_NR_BUCKETS]++;
	}
	for (i = 0; i < count; i++) {
		if (!++counts[reuses.distances[i]])
			exact->carried[reuses.distances[i]] += UINT16_MAX + 1;
	}
	exact->references += count;
	return 0;
}

static void fill(struct subject *subject, const struct exact_tally *exact,
		 size_t longest)
{
	struct cachefit_reuse *reuse = &subject->reuse;
	u64 misses = exact->references;
	size_t size;

	while (longest && !count_at(exact, longest))
		longest--;
	subject->nr_misses_at = longest + 1;
	subject->misses_at = xcalloc(longest + 1, sizeof(u64));
	subject->misses_at[0] = misses;
	for (size = 1; size <= longest; size++) {
		misses -= count_at(exact, size);
		subject->misses_at[size] = misses;
		reuse->distance[CACHEFIT_FETCH][cachefit_bucket(size)] +=
			count_at(exact, size);
	}
	reuse->first[CACHEFIT_FETCH] = misses;
	reuse->samples = exact->references;
	reuse->sampled = exact->references;
	memcpy(reuse->time, exact->times, sizeof(reuse->time));
	for (size = 0; size <= CACHEFIT_FIRST_BAND; size++) {
		reuse->bands[size].samples = (u64)band_weight(reuse, size);
		band_spread_evenly(&reuse->bands[size],
				   reuse->bands[size].samples);
	}
}

static void finish(struct tally *tally, struct subject *subject)
{
	struct exact_tally *exact = (struct exact_tally *)tally;
	size_t distinct = exact->stack.keys.count;

	lru_stack_free(&exact->stack);
	if (subject)
		fill(subject, exact, distinct);
	free_counts(exact);
	free(exact);
}

struct tally *exact_tally_new(const char *name, struct diag *diag)
{
	struct exact_tally *exact = xcalloc(1, sizeof(*exact));

	exact->tally = (struct tally){ add, finish, diag };
	exact->name = name;
	exact->most_keys = lru_stack_most_keys();
	lru_stack_init(&exact->stack);
	make_room(exact, FIRST_ROOM);
	return &exact->tally;
}
