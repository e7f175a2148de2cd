// SPDX-License-Identifier: GPL-2.0-or-later
#include "loops/analysis.h"
#include "util/alloc.h"

/* An operation takes about as long as brute force does over one access. */
#define ACCESSES_PER_OPERATION 2
#define LEAST_BUDGET 50000000ULL
#define MOST_BUDGET 4000000000ULL

static u64 budget_for(const struct question *question, s128 accesses)
{
	s128 fair = accesses / ACCESSES_PER_OPERATION;

	if (question->has_budget)
		return question->budget;
	return fair < LEAST_BUDGET ? LEAST_BUDGET :
	       fair > MOST_BUDGET  ? MOST_BUDGET :
				     (u64)fair;
}

static bool may_straddle(const struct reference *reference, int64_t line_bytes)
{
	int64_t bytes = reference->bytes, element = reference->element_bytes;

	return bytes > 0 && line_bytes % element &&
	       (line_bytes % bytes || element % bytes);
}

static void warn_of_layout(const struct nest *nest, struct diag *diag)
{
	const struct program *program = nest->program;
	const struct reference *outside = NULL, *wide = NULL;
	size_t i;

	for (i = program->nr_references; i--;) {
		if (nest->out_of_bounds[i])
			outside = &program->references[i];
		if (may_straddle(&program->references[i], nest->line_bytes))
			wide = &program->references[i];
	}
	if (outside)
		warn(diag, SEV_WARNING, "subscript-outside-row",
		     PLACE_FORMAT
		     "%s goes outside its row, and is counted as if the row were longer",
		     PLACE_ARGS(outside->place), outside->text);
	if (wide)
		warn(diag, SEV_WARNING, "element-spans-lines",
		     PLACE_FORMAT
		     "%s can span cache lines, and only that of its first byte is counted",
		     PLACE_ARGS(wide->place), wide->text);
}

static int check(struct analysis *analysis, bool wants_tally)
{
	const struct counts *counts = &analysis->counts;
	const struct reference *references = analysis->program.references;
	struct counts truth;
	size_t i;
	int err;

	counts_init(&truth, counts->sizes, counts->nr_sizes,
		    counts->nr_references);
	err = analysis_replay(analysis, &truth, wants_tally);
	for (i = 0; i < truth.nr_references && !err; i++)
		if (!counts_agree(counts, &truth, i))
			err = fail(
				analysis->question->diag,
				PLACE_FORMAT
				"brute force gives other counts for %s; please report this fault of cachefit",
				PLACE_ARGS(references[i].place),
				references[i].text);
	counts_free(&truth);
	return err;
}

static void start_counts(struct analysis *analysis)
{
	const struct question *question = analysis->question;
	autofree u64 *sizes = xcalloc(question->nr_caches, sizeof(u64));
	size_t i;

	for (i = 0; i < question->nr_caches; i++)
		sizes[i] = cache_lines(question, i);
	counts_init(&analysis->counts, sizes, question->nr_caches,
		    analysis->program.nr_references);
}

int analysis_run(struct analysis *analysis, const struct source *source,
		 const struct question *question, bool wants_tally)
{
	struct model *model = &analysis->model;
	int gave_up;

	*analysis = (struct analysis){ .question = question };
	if (program_read(&analysis->program, source))
		return -1;
	start_counts(analysis);
	gave_up = model_open(model, &analysis->program, question->line_bytes,
			     LEAST_BUDGET, source->diag);
	if (model->nest.fault)
		return fail(source->diag, PLACE_FORMAT "%s",
			    PLACE_ARGS(model->nest.fault_place),
			    model->nest.fault);
	if (model->accesses > INT64_MAX)
		return fail(
			source->diag,
			"%s: the counts would overflow: the loops make 2^63 accesses or more",
			source->path);
	warn_of_layout(&model->nest, source->diag);

	model->budget.limit = budget_for(question, model->accesses);
	gave_up = gave_up || model_find_sources(model) ||
		  model_count(model, &analysis->counts);
	analysis->operations = model->budget.spent;
	if (!gave_up)
		return question->check ? check(analysis, wants_tally) : 0;

	analysis->fallback = model->budget.trouble;
	warn(source->diag, SEV_INFO, "brute-force",
	     "%s: symbolic counting stopped, as %s; falling back to brute force, which is exact too",
	     source->path, analysis->fallback);
	counts_free(&analysis->counts);
	start_counts(analysis);
	return analysis_replay(analysis, &analysis->counts, wants_tally);
}

void analysis_free(struct analysis *analysis)
{
	if (analysis->tally)
		analysis->tally->finish(analysis->tally, NULL);
	counts_free(&analysis->counts);
	model_free(&analysis->model);
	program_free(&analysis->program);
}
