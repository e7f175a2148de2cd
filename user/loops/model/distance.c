// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Each line that is touched between a source and its reuse is touched there for
 * a first time exactly once: by an access whose own source is older still, or
 * that has none. Those accesses lie in sets that do not overlap, so they can be
 * counted and added, with no projection onto lines and no union.
 */
#include "loops/model/distance.h"
#include "loops/poly/count.h"

/**
 * struct window - the time from a piece's source to the piece
 * @distance: what is being found
 * @piece: that piece
 * @now: its rounds
 * @other: the piece whose accesses in the window are being counted
 * @other_at: their rounds
 * @other_source_at: the rounds of their sources
 * @unknowns: the variables in those, as a mask
 */
struct window {
	struct distance *distance;
	const struct piece *piece;
	struct affine now[MAX_DEPTH];
	const struct piece *other;
	struct affine other_at[MAX_DEPTH];
	struct affine other_source_at[MAX_DEPTH];
	u64 unknowns;
};

static void add_term(const struct set *guard, const struct polynomial *count,
		     void *distance)
{
	distance_add(distance, guard, count);
}

static void count_first_touches(const struct set *set, void *data)
{
	struct window *window = data;

	set_count_along(set, window->unknowns, add_term, window->distance);
}

static void keep_before_now(const struct set *set, void *data)
{
	struct window *window = data;

	where_before(set,
		     (struct instant){ window->other->access,
				       window->other_at },
		     (struct instant){ window->piece->access, window->now },
		     count_first_touches, window);
}

/*
 * Counts the accesses of the other piece that are in the same rounds as the
 * source for @tied loops, and at least @lead rounds later in the next, if any.
 */
static void count_after_source(struct window *window, unsigned int tied,
			       const s64 *lead)
{
	const struct piece *piece = window->piece, *other = window->other;
	struct substitution change = { 0, other->access->depth,
				       window->other_at };
	struct set set;
	unsigned int i;

	memcpy(window->other_at, piece->at, tied * sizeof(*piece->at));
	name_rounds(window->other_at, OTHER, tied);
	window->unknowns = (BIT_ULL(change.count) - BIT_ULL(tied)) << OTHER;
	set_copy(&set, piece->where);
	if (lead)
		set_add_order(&set, &piece->at[tied], *lead,
			      &window->other_at[tied]);
	set_add_changed(&set, other->where, &change);
	if (set_is_empty(&set))
		return;
	if (!other->source) {
		keep_before_now(&set, window);
		return;
	}
	for (i = 0; i < other->source->depth; i++)
		window->other_source_at[i] =
			affine_substitute(&other->at[i], &change);
	where_before(&set,
		     (struct instant){ other->source, window->other_source_at },
		     source_of(piece), keep_before_now, window);
}

/* How many loops are in the same round at the source as at the piece. */
static unsigned int tied_loops(const struct piece *piece)
{
	unsigned int shared, level;

	if (!piece->source)
		return 0;
	shared = shared_depth(piece->source, piece->access);
	for (level = 0; level < shared; level++) {
		struct affine round = affine_symbol(level);

		if (!affine_equal(&piece->at[level], &round))
			break;
	}
	return level;
}

/* Whether the text alone shows that @access is not in the window of @piece. */
static bool is_outside(const struct piece *piece, unsigned int tied,
		       const struct access *access)
{
	if (shared_depth(access, piece->access) < tied)
		return true;
	if (shared_depth(piece->source, piece->access) > tied)
		return shared_depth(access, piece->access) == tied;
	return (access->reference <= piece->source->reference &&
		shared_depth(access, piece->source) == tied) ||
	       (access->reference >= piece->access->reference &&
		shared_depth(access, piece->access) == tied);
}

static void count_other(struct window *window, unsigned int tied)
{
	const struct piece *other = window->other;
	const struct access *source = window->piece->source;
	unsigned int shared = shared_depth(other->access, source), level;
	unsigned int other_tied = tied_loops(other);
	bool later_in_text = other->access->reference > source->reference;

	spend(1);
	if (is_outside(window->piece, tied, other->access) ||
	    (other->source && is_outside(other, other_tied, source)))
		return;
	level = MAX(tied, other_tied);
	if (level == shared && later_in_text)
		count_after_source(window, level, NULL);
	for (; level < shared; level++) {
		s64 lead = level + 1 < shared || !later_in_text;

		count_after_source(window, level, &lead);
	}
}

void find_distance(struct distance *distance, const struct piece *piece,
		   const struct piece *all, size_t count)
{
	struct window window = { .distance = distance, .piece = piece };
	unsigned int tied = tied_loops(piece), level;

	distance_init(distance, piece->where);
	name_rounds(window.now, 0, 0);
	for (level = tied + 1; level < piece->access->depth; level++)
		window.now[level] =
			set_simplify(piece->where, &window.now[level]);
	for (window.other = all; window.other < all + count; window.other++)
		count_other(&window, tied);
}

double distance_at_most(const struct nest *nest, const struct piece *piece,
			double enough)
{
	unsigned int tied = tied_loops(piece), first = tied, level;
	double rounds = 1, total = 0;
	size_t i;

	if (shared_depth(piece->source, piece->access) > tied) {
		struct affine back = affine_with(&piece->at[tied], -1, tied);

		rounds = 1 - (double)set_range(piece->where, &back).low;
		first++;
	}
	for (i = 0; i < nest->nr_accesses && total <= enough; i++) {
		const struct access *access = &nest->accesses[i];
		double lines = rounds;
		u64 used = 0;

		if (is_outside(piece, tied, access))
			continue;
		for (level = 0; level < access->rank; level++)
			used |= affine_variables(&access->line[level]);
		for_each_bit(level, used & -BIT_ULL(first)) {
			struct affine round = affine_symbol(level);

			lines *= range_width(set_range(access->domain, &round));
		}
		total += lines;
	}
	return total + 1;
}
