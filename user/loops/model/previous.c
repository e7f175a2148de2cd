// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The search goes back in time, loop by loop from the innermost: first through
 * the present round, then the round before, then all earlier ones. Iterations
 * that have found their source drop out, and most do so early.
 */
#include "loops/model/previous.h"
#include "loops/poly/lexmax.h"
#include "loops/poly/union.h"

/**
 * struct search - for the sources of one access
 * @nest: where they can be
 * @access: that one
 * @left: the iterations that have none yet
 * @found: the others
 * @at: the rounds of a source; those from @nr_fixed on are unknowns
 * @nr_fixed: see @at
 * @long_ago: the first unknown is at least two before the access's own round
 */
struct search {
	const struct nest *nest;
	const struct access *access;
	struct set *left;
	struct piece *found;
	struct affine at[MAX_DEPTH];
	unsigned int nr_fixed;
	bool long_ago;
};

static void add_pieces(struct piece **list, const struct piece *model,
		       const struct set *parts)
{
	for (; parts; parts = parts->next) {
		struct piece *piece =
			arena_copy(&work->scratch, model, sizeof(*model));

		piece->where = union_of(parts);
		piece->next = *list;
		*list = piece;
	}
}

static void collect(const struct set *part, void *list)
{
	union_push(list, part);
}

/* Where @rival overlaps a piece of @list, the later source stays. */
static struct piece *contest(struct piece *list, const struct piece *rival)
{
	struct set *won = union_of(rival->where), both;
	struct piece *result = NULL;

	for (; list; list = list->next) {
		struct set *kept = union_of(list->where), *beaten = NULL;

		if (sets_intersect(&both, list->where, rival->where)) {
			where_before(&both, source_of(list), source_of(rival),
				     collect, &beaten);
			if (beaten && !union_subtract(union_of(&both), beaten))
				beaten = union_of(rival->where);
			kept = union_subtract(kept, beaten);
			won = union_subtract(won, kept);
		}
		add_pieces(&result, list, kept);
	}
	add_pieces(&result, rival, won);
	return result;
}

/**
 * struct group - sources that interleave, of which the latest will count
 * @search: that they belong to
 * @source: the one being tried
 * @best: the latest so far
 * @covered: the iterations that have any of them
 */
struct group {
	const struct search *search;
	const struct access *source;
	struct piece *best;
	struct set *covered;
};

/* In @pairs, the source touches the access's line. */
static void add_latest(const struct set *pairs, void *data)
{
	struct group *group = data;
	const struct search *search = group->search;
	struct piece rival = { .access = search->access,
			       .source = group->source };
	unsigned int fixed = search->nr_fixed, depth = group->source->depth, i;
	const struct maximum *maximum;

	for (maximum = set_lexmax(pairs, OTHER + fixed, depth - fixed,
				  &group->covered);
	     maximum; maximum = maximum->next) {
		struct affine *at = arena_copy(&work->scratch, search->at,
					       depth * sizeof(*at));

		rival.where = set_tidied(maximum->where);
		for (i = fixed; i < depth; i++)
			at[i] = set_simplify(rival.where,
					     &maximum->point[i - fixed]);
		rival.at = at;
		group->best = contest(group->best, &rival);
	}
}

static void try_source(struct group *group)
{
	const struct search *search = group->search;
	struct substitution change = { 0, group->source->depth, search->at };
	struct instant then = { group->source, search->at };
	struct affine own = affine_symbol(search->nr_fixed);
	const struct set *part;
	struct set pairs;

	for (part = search->left; part; part = part->next) {
		set_copy(&pairs, part);
		if (search->long_ago)
			set_add_order(&pairs, &search->at[search->nr_fixed], 2,
				      &own);
		set_add_changed(&pairs, group->source->domain, &change);
		where_same_line(&pairs, then, search->access,
				search->nest->line_bytes, add_latest, group);
	}
}

/* Whether the formula of @a gives the source of @b as well. */
static bool serves(const struct piece *a, const struct piece *b)
{
	unsigned int i;

	for (i = 0; i < a->source->depth; i++) {
		struct affine gap = affine_minus(&a->at[i], &b->at[i], 0);
		struct range range = set_range(b->where, &gap);

		if (range.low || range.high)
			return false;
	}
	return true;
}

static bool absorb(struct piece *piece, const struct piece *other)
{
	const struct affine *at = piece->at;
	struct set merged;

	if (piece->source != other->source)
		return false;
	if (!serves(piece, other)) {
		if (!serves(other, piece))
			return false;
		at = other->at;
	}
	if (!sets_merge(&merged, piece->where, other->where))
		return false;
	piece->where = union_of(&merged);
	piece->at = at;
	return true;
}

static void add_found(struct search *search, struct piece *piece)
{
	struct piece **link = &search->found;

	piece->where = set_tidied(piece->where);
	while (*link) {
		if (absorb(piece, *link)) {
			*link = (*link)->next;
			link = &search->found;
		} else {
			link = &(*link)->next;
		}
	}
	piece->next = search->found;
	search->found = piece;
}

static void settle(struct search *search, struct group *group)
{
	struct piece *next;

	for (; group->best; group->best = next) {
		next = group->best->next;
		add_found(search, group->best);
	}
	if (group->covered)
		search->left = union_coalesce(
			union_subtract(search->left, group->covered));
	group->covered = NULL;
}

/* Whether the executions of two sources alternate, in the rounds searched. */
static bool interleave(const struct search *search, const struct access *a,
		       const struct access *b)
{
	return a->reference == b->reference ||
	       shared_depth(a, b) > search->nr_fixed;
}

/* Tries, from the last, the references below @end that share @shared loops. */
static void try_sources(struct search *search, unsigned int end,
			unsigned int least_shared, unsigned int most_shared)
{
	struct group group = { .search = search };
	size_t i = search->nest->nr_accesses;

	spend(i / 16);
	name_rounds(search->at, OTHER, search->nr_fixed);
	while (i-- && search->left) {
		const struct access *source = &search->nest->accesses[i];
		unsigned int shared;

		if (source->array != search->access->array ||
		    source->rank != search->access->rank ||
		    source->reference >= end)
			continue;
		shared = shared_depth(source, search->access);
		if (shared < least_shared || shared > most_shared)
			continue;
		if (group.source && !interleave(search, group.source, source))
			settle(search, &group);
		group.source = source;
		try_source(&group);
	}
	settle(search, &group);
}

struct piece *find_previous(const struct nest *nest,
			    const struct access *access)
{
	struct search search = { .nest = nest,
				 .access = access,
				 .left = union_of(access->domain) };
	struct piece first_touch = { .access = access };
	unsigned int level;

	for (level = access->depth;; level--) {
		name_rounds(search.at, 0, 0);
		search.nr_fixed = level;
		search.long_ago = false;
		try_sources(&search, access->reference, level, level);
		if (!level)
			break;
		search.at[level - 1].constant = -1;
		try_sources(&search, MAX_REFERENCES, level, MAX_DEPTH);
		search.nr_fixed = level - 1;
		search.long_ago = true;
		try_sources(&search, MAX_REFERENCES, level, MAX_DEPTH);
	}
	add_pieces(&search.found, &first_touch, search.left);
	return search.found;
}
