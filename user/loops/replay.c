// SPDX-License-Identifier: GPL-2.0-or-later
/* Brute force: runs the loops, and gives each access to an LRU stack. */
#include <stdlib.h>

#include "loops/analysis.h"
#include "profile/lru_stack.h"
#include "util/alloc.h"
#include "util/units.h"

#define MAX_STEPS 1000000000000ULL
#define MAX_LINES BIT_ULL(25)
#define MAX_SEGMENTS BIT_ULL(22)
#define SEGMENT_BITS 32
#define PROGRESS_STEPS BIT_ULL(24)

/* Up to 2^32 lines of one row. A line's key is its segment, then its place. */
struct segment {
	int64_t name[MAX_RANK + 1];
};

/**
 * struct run - the state of a replay
 * @program: the loops
 * @line_bytes: the size of a cache line
 * @expected: the number of accesses, for progress; 0 if it is not known
 * @counts: are added to, unless this is NULL
 * @tally: gets every line as well, unless this is NULL
 * @diag: where its errors go
 * @counters: of the loops that are running
 * @steps: rounds and accesses so far
 * @accesses: only those
 * @segments: by number, from 1
 * @nr_segments: one more than the last number
 * @slots: a hash table of those numbers
 * @nr_slots: a power of two
 * @latest: for each reference, the number of its latest segment
 * @stack: of the lines
 * @keys: a batch of lines that it has yet to see
 * @references: which touched them
 * @nr_keys: their number
 */
struct run {
	const struct program *program;
	int64_t line_bytes;
	double expected;
	struct counts *counts;
	struct tally *tally;
	struct diag *diag;
	int64_t counters[MAX_DEPTH];
	u64 steps;
	u64 accesses;
	struct segment *segments;
	size_t nr_segments;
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

static u32 *slot_of(const struct run *run, const struct segment *segment)
{
	u64 hash = 0;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(segment->name); i++)
		hash = (hash + segment->name[i]) * 0x9e3779b97f4a7c15ULL;
	for (i = hash >> 32;; i++) {
		u32 *slot = &run->slots[i & (run->nr_slots - 1)];

		if (!*slot ||
		    !memcmp(&run->segments[*slot], segment, sizeof(*segment)))
			return slot;
	}
}

static u32 number_of(struct run *run, const struct segment *segment)
{
	u32 *slot, i;

	if (2 * run->nr_segments > run->nr_slots) {
		free(run->slots);
		run->nr_slots = run->nr_slots ? 2 * run->nr_slots : KEY_BATCH;
		run->slots = xcalloc(run->nr_slots, sizeof(*run->slots));
		for (i = 1; i < run->nr_segments; i++)
			*slot_of(run, &run->segments[i]) = i;
	}
	slot = slot_of(run, segment);
	if (!*slot) {
		*slot = run->nr_segments;
		*append(run->segments, run->nr_segments) = *segment;
	}
	return *slot;
}

static int flush(struct run *run)
{
	struct counts *counts = run->counts;
	size_t count = run->nr_keys, i;
	struct lru_batch reuses;

	run->nr_keys = 0;
	run->accesses += count;
	if (run->stack.keys.count > MAX_LINES ||
	    run->nr_segments > MAX_SEGMENTS)
		return fail(
			run->diag,
			"%s: brute force is limited to 2^25 cache lines in 2^22 rows",
			run->program->path);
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
	return run->tally ? run->tally->add(run->tally, run->keys, count) : 0;
}

static int report_fault(const struct run *run, const struct expr *fault,
			struct place place)
{
	if (fault->operation == OP_WITHIN)
		return fail(run->diag, PLACE_FORMAT "%s",
			    PLACE_ARGS(fault->place), fault->complaint);
	return fail(run->diag, PLACE_FORMAT "a value exceeds 64 bits",
		    PLACE_ARGS(place));
}

static int take_step(struct run *run)
{

	if (++run->steps % PROGRESS_STEPS)
		return 0;
	if (run->steps > MAX_STEPS)
		return fail(run->diag,
			    "%s: brute force is limited to 10^12 steps",
			    run->program->path);
	if (run->expected)
		progress(run->diag, "Replaying: %.0f%% of %s accesses",
			 100 * (double)run->accesses / run->expected,
			 format_count(run->expected).text);
	else
		progress(run->diag, "Replaying: %s accesses so far",
			 format_count((double)run->accesses).text);
	return 0;
}

static int run_access(struct run *run, unsigned int number)
{
	const struct reference *reference = &run->program->references[number];
	int64_t line_bytes = run->line_bytes, offset, line;
	struct segment segment = { { reference->array + 1 } };
	const struct expr *fault = NULL;
	u32 *latest = &run->latest[number];
	unsigned int i;

	for (i = 1; i < reference->rank; i++)
		segment.name[i] = expr_evaluate(reference->subscript[i - 1],
						run->counters, &fault);
	offset = expr_evaluate(reference->offset, run->counters, &fault);
	if (fault)
		return report_fault(run, fault, reference->place);
	line = offset / line_bytes - (offset % line_bytes < 0);
	segment.name[i] = line >> SEGMENT_BITS;
	if (memcmp(&run->segments[*latest], &segment, sizeof(segment)) != 0)
		*latest = number_of(run, &segment);

	run->keys[run->nr_keys] = (u64)*latest << SEGMENT_BITS | (u32)line;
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

int analysis_replay(struct analysis *analysis, struct counts *counts,
		    bool wants_tally)
{
	s128 accesses = analysis->model.accesses;
	struct run run = {
		.program = &analysis->program,
		.line_bytes = (int64_t)analysis->question->line_bytes,
		.expected = accesses > 0 ? (double)accesses : 0,
		.counts = counts,
		.diag = analysis->question->diag,
	};
	int err;

	if (accesses > MAX_STEPS)
		return fail(
			run.diag,
			"%s: brute force is limited to 10^12 accesses; try smaller sizes",
			run.program->path);
	if (wants_tally)
		run.tally = analysis->tally =
			exact_tally_new("the program", run.diag);

	/* Segment 0 is of no array, so it matches nothing. */
	*append(run.segments, run.nr_segments) = (struct segment){};
	run.latest = xcalloc(run.program->nr_references + 1, sizeof(u32));
	lru_stack_init(&run.stack);
	err = run_list(&run, run.program->body, 0) ?: flush(&run);
	progress_end(run.diag);
	lru_stack_free(&run.stack);
	free(run.latest);
	free(run.slots);
	free(run.segments);
	return err;
}
