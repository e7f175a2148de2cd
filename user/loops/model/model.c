// SPDX-License-Identifier: GPL-2.0-or-later
#include <pthread.h>
#include <stdlib.h>
#include <time.h>

#include "loops/model/bins.h"
#include "loops/model/model.h"
#include "loops/poly/count.h"
#include "sys/workers.h"
#include "util/alloc.h"

#define QUIET_SECONDS 2

/**
 * struct batch - jobs that run side by side, each in a work of its own
 * @model: what they belong to
 * @run: one job
 * @name: for the progress line
 * @nr_jobs: their number
 * @started: when
 * @lock: guards the rest
 * @nr_done: jobs that have ended
 * @jobs: by index, if their works are to outlive them
 * @counts: where those that count add their results
 */
struct batch {
	struct model *model;
	void (*run)(void *job);
	const char *name;
	size_t nr_jobs;
	time_t started;
	pthread_mutex_t lock;
	size_t nr_done;
	struct job *jobs;
	struct counts *counts;
};

struct job {
	struct batch *batch;
	size_t index;
	struct work *work;
	struct piece *pieces;
};

static void run_job(size_t index, void *data)
{
	struct batch *batch = data;
	struct model *model = batch->model;
	struct job job = { .batch = batch, .index = index };

	if (model->budget.trouble)
		return;
	job.work = work_new(&model->budget, model->work);
	work_run(job.work, batch->run, &job);
	arena_free(&job.work->scratch);
	if (batch->jobs)
		batch->jobs[index] = job;
	else
		work_free(job.work);

	pthread_mutex_lock(&batch->lock);
	batch->nr_done++;
	if (time(NULL) - batch->started >= QUIET_SECONDS)
		progress(model->diag, "%s: %zu of %zu", batch->name,
			 batch->nr_done, batch->nr_jobs);
	pthread_mutex_unlock(&batch->lock);
}

static int run_batch(struct batch *batch)
{
	batch->started = time(NULL);
	pthread_mutex_init(&batch->lock, NULL);
	workers_run(batch->nr_jobs, run_job, batch);
	pthread_mutex_destroy(&batch->lock);
	progress_end(batch->model->diag);
	return batch->model->budget.trouble ? -1 : 0;
}

static void build_nest(void *data)
{
	struct model *model = data;
	s128 accesses = 0;
	size_t i;

	nest_build(&model->nest);
	for (i = 0; i < model->nest.nr_accesses; i++)
		accesses = wide_plus(accesses,
				     set_count(model->nest.accesses[i].domain));
	model->accesses = accesses;
}

int model_open(struct model *model, const struct program *program,
	       u64 line_bytes, u64 operations, struct diag *diag)
{
	*model = (struct model){
		.diag = diag,
		.nest = { .program = program, .line_bytes = (s64)line_bytes },
		.budget.limit = operations,
		.accesses = -1,
	};
	model->nest.out_of_bounds =
		xcalloc(program->nr_references + 1, sizeof(bool));
	model->work = work_new(&model->budget, NULL);
	return work_run(model->work, build_nest, model);
}

/* A copy in the present work's symbols and kept memory. */
static struct piece import_piece(const struct piece *piece,
				 const struct work *from)
{
	unsigned int depth = piece->source ? piece->source->depth : 0, i;
	struct affine *at = arena_alloc(&work->kept, depth * sizeof(*at));
	struct piece copy = *piece;
	struct set where;

	set_init(&where);
	where.contradictory = piece->where->contradictory;
	for (i = 0; i < piece->where->nr_rows; i++) {
		struct affine row = affine_import(&piece->where->rows[i], from);

		set_add(&where, &row);
	}
	for (i = 0; i < depth; i++)
		at[i] = affine_import(&piece->at[i], from);
	copy.where = set_store(&work->kept, &where);
	copy.at = at;
	return copy;
}

static void find_sources(void *data)
{
	struct job *job = data;
	const struct nest *nest = &job->batch->model->nest;
	const struct piece *piece;

	for (piece = find_previous(nest, &nest->accesses[job->index]); piece;
	     piece = piece->next) {
		struct piece kept = import_piece(piece, work);

		kept.next = job->pieces;
		job->pieces = arena_copy(&work->kept, &kept, sizeof(kept));
	}
}

static void gather_pieces(void *data)
{
	const struct batch *batch = data;
	struct model *model = batch->model;
	const struct piece *piece;
	size_t i;

	for (i = 0; i < batch->nr_jobs; i++) {
		for (piece = batch->jobs[i].pieces; piece;
		     piece = piece->next) {
			struct piece copy =
				import_piece(piece, batch->jobs[i].work);

			*append(model->pieces, model->nr_pieces) = copy;
		}
	}
}

int model_find_sources(struct model *model)
{
	struct batch batch = { model, find_sources, "Finding earlier accesses",
			       .nr_jobs = model->nest.nr_accesses };
	size_t i;
	int err;

	batch.jobs = xcalloc(batch.nr_jobs + 1, sizeof(*batch.jobs));
	err = run_batch(&batch) ?: work_run(model->work, gather_pieces, &batch);
	for (i = 0; i < batch.nr_jobs; i++)
		work_free(batch.jobs[i].work);
	free(batch.jobs);
	return err;
}

static void count_reuses(const struct model *model, const struct piece *piece,
			 struct bins bins)
{
	double smallest = bins.nr_sizes ? (double)bins.sizes[0] : 0;
	struct distance distance;

	if (!bins.nr_sizes ||
	    distance_at_most(&model->nest, piece, smallest) <= smallest) {
		bins_add(bins, 0, set_count(piece->where));
		return;
	}
	find_distance(&distance, piece, model->pieces, model->nr_pieces);
	count_by_distance(&distance, bins);
}

static void count_piece(void *data)
{
	const struct job *job = data;
	struct batch *batch = job->batch;
	const struct piece *piece = &batch->model->pieces[job->index];
	size_t last = first_touch_bin(batch->counts), i;
	size_t bytes = (last + 1) * sizeof(s128);
	struct bins bins = { batch->counts->sizes, batch->counts->nr_sizes,
			     memset(scratch_alloc(bytes), 0, bytes) };

	if (piece->source)
		count_reuses(batch->model, piece, bins);
	else
		bins.counts[last] = set_count(piece->where);
	pthread_mutex_lock(&batch->lock);
	for (i = 0; i <= last; i++)
		counts_add(batch->counts, piece->access->reference, i,
			   (u64)bins.counts[i]);
	pthread_mutex_unlock(&batch->lock);
}

int model_count(struct model *model, struct counts *counts)
{
	struct batch batch = { model, count_piece, "Counting misses",
			       .nr_jobs = model->nr_pieces, .counts = counts };

	if (run_batch(&batch))
		return -1;
	if (counts_accesses(counts, ALL_REFERENCES) == model->accesses)
		return 0;
	model->budget.trouble = "the parts do not add up to the whole";
	return -1;
}

void model_free(struct model *model)
{
	work_free(model->work);
	free(model->nest.accesses);
	free(model->nest.out_of_bounds);
	free(model->pieces);
}
