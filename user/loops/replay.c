// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "loops/replay.h"
#include "profile/lru_stack.h"
#include "util/alloc.h"
#include "util/diag.h"
#include "util/units.h"

#define MAX_LINES BIT_ULL(25)
#define MAX_STRETCHES BIT_ULL(22)
#define STRETCH_BITS 32
#define PROGRESS_STEPS BIT_ULL(24)

/* Up to 2^32 lines of one row. A line's key is its stretch, then its place. */
struct stretch {
	int64_t name[MAX_RANK + 1];
};

/**
 * struct run - the state of a replay
 * @replay: what was asked for
 * @counters: of the loops that are running
 * @steps: rounds and accesses so far
 * @accesses: only those
 * @stretches: by number, from 1
 * @nr_stretches: one more than the last number
 * @slots: a hash table of those numbers
 * @nr_slots: a power of two
 * @latest: for each reference, the number of its latest stretch
 * @stack: of the lines
 * @keys: a batch of lines that it has yet to see
 * @references: which touched them
 * @nr_keys: their number
 */
struct run {
	const struct replay *replay;
	int64_t counters[MAX_DEPTH];
	u64 steps;
	u64 accesses;
	struct stretch *stretches;
	size_t nr_stretches;
	u32 *slots;
	size_t nr_slots;
	u32 *latest;
	struct lru_stack stack;
	u64 keys[KEY_BATCH];
	u32 references[KEY_BATCH];
	size_t nr_keys;
};

static int run_list(struct run *run, const struct statement *list,
		    unsigned int depth);

static u32 *slot_of(const struct run *run, const struct stretch *stretch)
{
	u64 hash = 0;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(stretch->name); i++)
		hash = (hash + stretch->name[i]) * 0x9e3779b97f4a7c15ULL;
	for (i = hash >> 32;; i++) {
		u32 *slot = &run->slots[i & (run->nr_slots - 1)];

		if (!*slot ||
		    !memcmp(&run->stretches[*slot], stretch, sizeof(*stretch)))
			return slot;
	}
}

static u32 number_of(struct run *run, const struct stretch *stretch)
{
	u32 *slot, i;

	if (2 * run->nr_stretches > run->nr_slots) {
		free(run->slots);
		run->nr_slots = run->nr_slots ? 2 * run->nr_slots : KEY_BATCH;
		run->slots = xcalloc(run->nr_slots, sizeof(*run->slots));
		for (i = 1; i < run->nr_stretches; i++)
			*slot_of(run, &run->stretches[i]) = i;
	}
	slot = slot_of(run, stretch);
	if (!*slot) {
		*slot = run->nr_stretches;
		*append(run->stretches, run->nr_stretches) = *stretch;
	}
	return *slot;
}

static int flush(struct run *run)
{
	struct counts *counts = run->replay->counts;
	struct tally *tally = run->replay->tally;
	size_t count = run->nr_keys, i;
	struct lru_batch reuses;

	run->nr_keys = 0;
	run->accesses += count;
	if (run->stack.keys.count > MAX_LINES ||
	    run->nr_stretches > MAX_STRETCHES)
		return fail(
			run->replay->diag,
			"%s: brute force is limited to 2^25 cache lines in 2^22 rows",
			run->replay->program->path);
	if (counts)
		lru_stack_touch(&run->stack, run->keys, count,
				CACHEFIT_PERIOD_ALL, &reuses);
	for (i = 0; counts && i < count; i++) {
		u32 distance = reuses.distances[i];

		counts_add(counts, run->references[i],
			   distance ? bin_of(counts->sizes, counts->nr_sizes,
					     distance) :
				      first_touch_bin(counts),
			   1);
	}
	return tally ? tally->add(tally, run->keys, count) : 0;
}

static int report_fault(const struct run *run, const struct expr *fault,
			struct place place)
{
	if (fault->operation == OP_WITHIN)
		return fail(run->replay->diag, PLACE_FORMAT "%s",
			    PLACE_ARGS(fault->place), fault->complaint);
	return fail(run->replay->diag, PLACE_FORMAT "a value exceeds 64 bits",
		    PLACE_ARGS(place));
}

static int take_step(struct run *run)
{
	const struct replay *replay = run->replay;

	if (++run->steps % PROGRESS_STEPS)
		return 0;
	if (run->steps > REPLAY_MAX_STEPS)
		return fail(replay->diag,
			    "%s: brute force is limited to 10^12 steps",
			    replay->program->path);
	if (replay->expected)
		progress(replay->diag, "Replaying: %.0f%% of %s accesses",
			 100 * (double)run->accesses / (double)replay->expected,
			 format_count((double)replay->expected).text);
	else
		progress(replay->diag, "Replaying: %s accesses so far",
			 format_count((double)run->accesses).text);
	return 0;
}

static int run_access(struct run *run, unsigned int number)
{
	const struct reference *reference =
		&run->replay->program->references[number];
	int64_t line_bytes = (int64_t)run->replay->line_bytes, offset, line;
	struct stretch stretch = { { reference->array + 1 } };
	const struct expr *fault = NULL;
	u32 *latest = &run->latest[number];
	unsigned int i;

	for (i = 1; i < reference->rank; i++)
		stretch.name[i] = expr_evaluate(reference->subscript[i - 1],
						run->counters, &fault);
	offset = expr_evaluate(reference->offset, run->counters, &fault);
	if (fault)
		return report_fault(run, fault, reference->place);
	line = offset / line_bytes - (offset % line_bytes < 0);
	stretch.name[i] = line >> STRETCH_BITS;
	if (memcmp(&run->stretches[*latest], &stretch, sizeof(stretch)) != 0)
		*latest = number_of(run, &stretch);

	run->keys[run->nr_keys] = (u64)*latest << STRETCH_BITS | (u32)line;
	run->references[run->nr_keys++] = number;
	return take_step(run) ?: run->nr_keys == KEY_BATCH ? flush(run) : 0;
}

static int run_loop(struct run *run, const struct statement *loop,
		    unsigned int depth)
{
	int64_t *counter = &run->counters[depth];
	const struct expr *fault = NULL;

	*counter = expr_evaluate(loop->start, run->counters, &fault);
	for (;;) {
		bool goes_on;

		expr_evaluate(loop->counter_fits, run->counters, &fault);
		goes_on = expr_evaluate(loop->condition, run->counters, &fault);
		if (fault)
			return report_fault(run, fault, loop->place);
		if (!goes_on)
			return 0;
		if (take_step(run) || run_list(run, loop->body, depth + 1))
			return -1;
		if (__builtin_add_overflow(*counter, loop->step, counter))
			fault = loop->counter_fits;
	}
}

static int run_branch(struct run *run, const struct statement *branch,
		      unsigned int depth)
{
	const struct expr *fault = NULL;
	bool holds = expr_evaluate(branch->condition, run->counters, &fault);

	if (fault)
		return report_fault(run, fault, branch->place);
	return run_list(run, holds ? branch->body : branch->otherwise, depth);
}

static int run_list(struct run *run, const struct statement *list,
		    unsigned int depth)
{
	int err = 0;

	for (; list && !err; list = list->next) {
		if (list->kind == STATEMENT_ACCESS)
			err = run_access(run, list->reference);
		else if (list->kind == STATEMENT_BRANCH)
			err = run_branch(run, list, depth);
		else
			err = run_loop(run, list, depth);
	}
	return err;
}

int replay_run(const struct replay *replay)
{
	struct run run = { .replay = replay };
	int err;

	/* Stretch 0 is of no array, so it matches nothing. */
	*append(run.stretches, run.nr_stretches) = (struct stretch){};
	run.latest = xcalloc(replay->program->nr_references + 1, sizeof(u32));
	lru_stack_init(&run.stack);
	err = run_list(&run, replay->program->body, 0) ?: flush(&run);
	progress_end(replay->diag);
	lru_stack_free(&run.stack);
	free(run.latest);
	free(run.slots);
	free(run.stretches);
	return err;
}
