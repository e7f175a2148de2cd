// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A short program is replayed, which gives every size and the reuse times too.
 * A long one is counted on a grid of sizes, and then again between any two at
 * which the misses differ by more than a tolerance.
 */
#include <math.h>
#include <stdlib.h>

#include "loops/analysis.h"
#include "util/alloc.h"
#include "util/search.h"

#define REPLAY_UP_TO 30000000
#define SIZES_PER_DOUBLING 8
#define TOLERANCE 0.01
#define MOST_PARTS 32
#define REFINING_BUDGET 300000000

/* @misses is 0 until it has been counted; there are always first touches. */
struct node {
	u64 size;
	u64 misses;
};

struct grid {
	struct node *nodes;
	size_t count;
};

DEFINE_ORDER(by_size, node, size)

/* Adds nodes at @sizes, none of which it has. */
static int add_sizes(struct grid *grid, struct model *model, const u64 *sizes,
		     size_t count)
{
	struct counts counts;
	size_t i;
	int err;

	counts_init(&counts, sizes, count, 0);
	err = model_count(model, &counts);
	for (i = 0; i < counts.nr_sizes && !err; i++)
		*append(grid->nodes, grid->count) = (struct node){
			counts.sizes[i],
			counts_compulsory(&counts, ALL_REFERENCES) +
				counts_capacity(&counts, ALL_REFERENCES,
						counts.sizes[i])
		};
	if (grid->count)
		qsort(grid->nodes, grid->count, sizeof(struct node), by_size);
	counts_free(&counts);
	return err;
}

static int start_grid(struct grid *grid, struct analysis *analysis)
{
	const struct counts *counts = &analysis->counts;
	u64 distinct = counts_compulsory(counts, ALL_REFERENCES);
	u64 size, step = 1;
	autofree u64 *sizes = NULL;
	size_t count = 0, i;

	for (size = 1; size < distinct; size += step) {
		*append(sizes, count) = size;
		if (size == 2 * step * SIZES_PER_DOUBLING)
			step *= 2;
	}
	for (i = 0; i < counts->nr_sizes && counts->sizes[i] < distinct; i++)
		*append(sizes, count) = counts->sizes[i];
	*append(sizes, count) = distinct;
	return add_sizes(grid, &analysis->model, sizes, count);
}

/* How far the misses after @node can be from a straight line, as a share. */
static double error_after(const struct node *node)
{
	if (node[1].size == node->size + 1)
		return 0;
	return (double)(node->misses - node[1].misses) / (double)node[1].misses;
}

/* Returns whether it added any nodes. */
static bool refine(struct grid *grid, struct model *model, double tolerance)
{
	autofree u64 *sizes = NULL;
	size_t count = 0, i;

	for (i = 0; i + 1 < grid->count; i++) {
		const struct node *node = &grid->nodes[i];
		double excess = error_after(node) / tolerance;
		u64 parts = (u64)fmin(ceil(2 * excess), MOST_PARTS);
		u64 step, size;

		if (excess <= 1)
			continue;
		step = (node[1].size - node->size + parts - 1) / parts;
		for (size = node->size + step; size < node[1].size;
		     size += step)
			*append(sizes, count) = size;
	}
	return count && !add_sizes(grid, model, sizes, count);
}

static void fill_points(struct subject *subject, const struct grid *grid,
			struct diag *diag)
{
	double references = subject_references(subject), error = 0;
	size_t i;

	for (i = 0; i < grid->count; i++) {
		const struct node *node = &grid->nodes[i];

		*append(subject->points, subject->nr_points) =
			(struct point){ (double)node->size,
					(double)node->misses / references, 0 };
		if (i + 1 < grid->count)
			error = fmax(error, error_after(node));
	}
	if (error <= TOLERANCE)
		return;
	*append(subject->notes, subject->nr_notes) = xasprintf(
		"the budget of operations ran out, so between the %zu sizes that were counted the misses may be off by up to %.0f%%",
		grid->count, ceil(100 * error));
	warn(diag, SEV_WARNING, "input-note", "%s", *subject->notes);
}

static int count_curve(struct subject *subject, struct analysis *analysis)
{
	static const double tolerances[] = { 10 * TOLERANCE, TOLERANCE };
	struct budget *budget = &analysis->model.budget;
	struct grid grid = {};
	size_t i;
	int err;

	budget->spent = 0;
	err = start_grid(&grid, analysis);
	if (!analysis->question->has_budget &&
	    budget->limit > 2 * budget->spent + REFINING_BUDGET)
		budget->limit = 2 * budget->spent + REFINING_BUDGET;
	/* The steepest steps go first, in case the budget runs out. */
	for (i = 0; i < ARRAY_SIZE(tolerances); i++)
		while (!budget->trouble &&
		       refine(&grid, &analysis->model, tolerances[i]))
			;
	if (err)
		warn(analysis->question->diag, SEV_INFO, "brute-force",
		     "%s: symbolic counting of the curve stopped, as %s; falling back to brute force, which is exact too",
		     analysis->program.path, budget->trouble);
	else
		fill_points(subject, &grid, analysis->question->diag);
	free(grid.nodes);
	return err;
}

static int fill_curve(struct subject *subject, struct analysis *analysis)
{
	if (!analysis->tally && subject_references(subject) > REPLAY_UP_TO &&
	    !count_curve(subject, analysis)) {
		subject->method = xstrdup("symbolic counting");
		return 0;
	}
	if (!analysis->tally && analysis_replay(analysis, NULL, true))
		return -1;
	analysis->tally->finish(analysis->tally, subject);
	analysis->tally = NULL;
	subject->method = xstrdup("brute force");
	return 0;
}

int save_curve(struct analysis *analysis, const char *path)
{
	const struct program *program = &analysis->program;
	struct subject *subject;
	struct profile profile;
	size_t i;
	int err;

	if (!counts_accesses(&analysis->counts, ALL_REFERENCES))
		return fail(
			analysis->question->diag,
			"%s: the loops make no access, so there is no curve to save",
			program->path);
	profile_init(&profile, SOURCE_LOOPS, analysis->question->line_bytes);
	subject = append(profile.subjects, profile.nr_subjects);
	subject->kind = SUBJECT_LOOPS;
	subject->name = xstrdup(basename(program->path));
	for (i = 0; i < program->nr_references; i++)
		subject->counts[program->references[i].write ? CACHEFIT_WRITES :
							       CACHEFIT_READS] +=
			counts_accesses(&analysis->counts, i);
	err = fill_curve(subject, analysis) ?:
		      profile_save(&profile, path, analysis->question->diag);
	profile_free(&profile);
	return err;
}
