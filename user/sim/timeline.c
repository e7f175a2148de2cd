// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Evicts the highest ranked of all the lines of a large cache with one set,
 * without looking at each. Lines lie in the order of their last use, with gaps,
 * under a Fenwick tree; so those of one span of ages can be counted and drawn.
 */
#include <stdlib.h>

#include "model/ranking.h"
#include "sim/access.h"
#include "util/alloc.h"

#define GAP UINT32_MAX
#define SLOTS_PER_LINE 2ULL

/* @sum is the tree's node. */
struct slot {
	u64 used_at;
	u32 id;
	u32 sum;
};

/**
 * struct age_span - ages of one rank
 * @youngest: the first
 * @oldest: the last
 * @rank: theirs
 * @empty_until: no line can be of such an age before this time
 */
struct age_span {
	u64 youngest;
	u64 oldest;
	double rank;
	u64 empty_until;
};

/**
 * struct set - the cache; its spans are &cache.extra, highest rank first
 * @filled: lines in use
 * @length: slots in use, gaps included
 * @limit: slots under the tree
 * @nr_spans: 0 until the first eviction
 */
struct set {
	u32 filled;
	size_t length;
	size_t limit;
	size_t nr_spans;
};

static void tree_add(const struct access *access, size_t at, int change)
{
	const struct set *set = access->set;
	struct slot *slots = access->lines;

	for (; at < set->limit; at |= at + 1)
		slots[at].sum += change;
}

/* The slot of the line that @older lines precede. */
static const struct slot *nth_line(const struct access *access, u32 older)
{
	const struct slot *slots = access->lines;
	const struct set *set = access->set;
	size_t at = 0, step;

	for (step = BIT_ULL(fls64(set->limit)); step; step /= 2) {
		if (at + step <= set->limit &&
		    slots[at + step - 1].sum <= older) {
			at += step;
			older -= slots[at - 1].sum;
		}
	}
	return &slots[at];
}

static u32 lines_older_than(const struct access *access, u64 age)
{
	const struct slot *slots = access->lines;
	const struct set *set = access->set;
	size_t at = 0, step;
	u32 lines = 0;

	for (step = BIT_ULL(fls64(set->length)); step; step /= 2) {
		if (at + step <= set->length &&
		    access->now - slots[at + step - 1].used_at > age) {
			at += step;
			lines += slots[at - 1].sum;
		}
	}
	return lines;
}

static void close_gaps(u32 *places, struct set *set, struct slot *slots)
{
	size_t kept = 0, at;

	for (at = 0; at < set->length; at++) {
		if (slots[at].id == GAP)
			continue;
		slots[kept++] = slots[at];
		places[slots[at].id] = kept;
	}
	set->length = kept;
	/* One short, so that a place plus one fits in 32 bits. */
	set->limit = SLOTS_PER_LINE * set->filled - 1;
	for (at = 0; at < set->limit; at++) {
		size_t first = at & (at + 1), end = at < kept ? at + 1 : kept;

		slots[at].sum = end > first ? end - first : 0;
	}
}

static int highest_first(const void *left, const void *right)
{
	const struct age_span *a = left, *b = right;

	if (a->rank != b->rank)
		return a->rank > b->rank ? -1 : 1;
	return a->youngest < b->youngest ? -1 : 1;
}

static void make_spans(struct cache *cache, struct set *set)
{
	const struct rank_table *table = cache->ranking->policy.table;
	size_t steps = table ? table->nr_steps : CACHEFIT_NR_BUCKETS, i;
	struct age_span *spans = xcalloc(steps, sizeof(*spans)), *span = NULL;

	for (i = 0; i < steps; i++) {
		u64 age = table ? table->steps[i].age : cachefit_bucket_low(i);
		double rank = ranking_rank(cache->ranking, age);

		if (span && span->rank == rank)
			continue;
		if (span)
			span->oldest = age - 1;
		span = &spans[set->nr_spans++];
		*span = (struct age_span){ age, UINT64_MAX, rank, 0 };
	}
	qsort(spans, set->nr_spans, sizeof(*spans), highest_first);
	cache->extra = spans;
}

/* Returns how many lines the span has. Of the rest, @older are older. */
static u32 count_span(const struct access *access, struct age_span *span,
		      u32 *older)
{
	const struct set *set = access->set;
	u32 count;

	*older = lines_older_than(access, span->oldest);
	count = lines_older_than(access, span->youngest - 1) - *older;
	/* Lines only grow older, so the next younger is the first to arrive. */
	if (!count)
		span->empty_until = span->youngest +
				    (*older < set->filled ?
					     nth_line(access, *older)->used_at :
					     access->now);
	return count;
}

static u32 highest_by_span(struct cache *cache, const struct access *access)
{
	struct set *set = access->set;
	u32 equals = 0, chosen = 0;
	struct age_span *span, *end;

	if (!set->nr_spans)
		make_spans(cache, set);
	span = cache->extra;
	for (end = span + set->nr_spans; span < end; span++) {
		u32 older, count, draw;

		if (equals && span->rank != span[-1].rank)
			break;
		if (access->now < span->empty_until)
			continue;
		count = count_span(access, span, &older);
		equals += count;
		draw = cache_draw(cache, equals);
		if (draw < count)
			chosen = older + draw;
	}
	return nth_line(access, chosen)->id;
}

/* pdp's rank falls with age and then rises, so its highest is at one end. */
static u32 highest_of_ends(struct cache *cache, const struct access *access)
{
	const struct set *set = access->set;
	const struct slot *oldest = nth_line(access, 0);
	const struct slot *youngest =
		(struct slot *)access->lines + set->length - 1;

	if (ranking_rank(cache->ranking, access->now - oldest->used_at) >
	    ranking_rank(cache->ranking, access->now - youngest->used_at))
		return oldest->id;
	return youngest->id;
}

/* A key's state is its slot plus one, or 0. */
static void take_out(u32 *places, const struct access *access, u32 id)
{
	struct slot *slots = access->lines;

	slots[places[id] - 1].id = GAP;
	tree_add(access, places[id] - 1, -1);
	places[id] = 0;
}

static u32 serve(struct cache *cache, const struct access *access)
{
	u32 *places = cache->keys, outcome = OUTCOME_HIT;
	struct slot *slots = access->lines;
	struct set *set = access->set;

	if (places[access->id]) {
		take_out(places, access, access->id);
	} else if (set->filled < cache->ways) {
		set->filled++;
		outcome = OUTCOME_FILLED;
	} else {
		outcome = cache->ranking->policy.kind == POLICY_PDP ?
				  highest_of_ends(cache, access) :
				  highest_by_span(cache, access);
		take_out(places, access, outcome);
	}
	if (set->length == set->limit)
		close_gaps(places, set, slots);
	slots[set->length].used_at = access->now;
	slots[set->length].id = access->id;
	tree_add(access, set->length, 1);
	places[access->id] = ++set->length;
	return outcome;
}

DEFINE_SIMULATOR(timeline_simulator, .name = "timeline",
		 .key_bytes = sizeof(u32), .set_bytes = sizeof(struct set),
		 .line_bytes = SLOTS_PER_LINE * sizeof(struct slot));
