// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Usage: loops_isl [-DMACRO | -IFOLDER]... FILE.c...
 * Times the step of the loop model that isl could do, the search for each
 * access's source, against isl's dataflow analysis of the same accesses.
 */
#include <isl/ctx.h>
#include <isl/flow.h>
#include <isl/union_map.h>
#include <stdlib.h>

#include "bench/cost.h"
#include "cli/console.h"
#include "loops/front/front.h"
#include "loops/model/model.h"
#include "util/alloc.h"
#include "util/file.h"

#define LINE_BYTES 64

/* NOLINTNEXTLINE(misc-no-recursion): quotients nest */
static void print_affine(FILE *text, const struct affine *a)
{
	unsigned int i;

	fprintf(text, "%lld", (long long)a->constant);
	for (i = 0; i < a->nr_terms; i++) {
		symbol_t symbol = a->symbol[i];

		fprintf(text, " + %lld * ", (long long)a->factor[i]);
		if (!is_quotient(symbol)) {
			fprintf(text, "i%u", symbol);
			continue;
		}
		fputs("floor((", text);
		print_affine(text, &quotient_of(symbol)->numerator);
		fprintf(text, ") / %lld)",
			(long long)quotient_of(symbol)->divisor);
	}
}

static void print_line(FILE *text, const struct nest *nest,
		       const struct access *access)
{
	unsigned int i;

	fprintf(text, "A%u[", access->array);
	for (i = 0; i < access->rank; i++) {
		fputs(i ? ", " : "", text);
		print_affine(text, &access->line[i]);
	}
	fputs("] : true", text);
	for (i = 0; i < access->domain->nr_rows; i++) {
		fputs(" and 0 <= ", text);
		print_affine(text, &access->domain->rows[i]);
	}
}

/* Places in the text alternate with rounds. A loop's is its first reference's. */
static void print_time(FILE *text, const struct nest *nest,
		       const struct access *access)
{
	const struct access *first = nest->accesses;
	unsigned int deepest = 0, level;
	size_t i;

	for (i = 0; i < nest->nr_accesses; i++)
		if (nest->accesses[i].depth > deepest)
			deepest = nest->accesses[i].depth;
	fputs("[", text);
	for (level = 0; level < access->depth; level++) {
		while (shared_depth(first, access) <= level)
			first++;
		fprintf(text, "%u, i%u, ", first->reference, level);
	}
	fprintf(text, "%u", access->reference);
	for (; level < deepest; level++)
		fputs(", 0, 0", text);
	fputs("]", text);
}

static isl_union_map *map_of(isl_ctx *isl, const struct nest *nest,
			     void (*print_access)(FILE *text,
						  const struct nest *nest,
						  const struct access *access))
{
	autofree char *string = NULL;
	size_t length, i, level;
	FILE *text = open_memstream(&string, &length);

	must(text);
	fputs("{", text);
	for (i = 0; i < nest->nr_accesses; i++) {
		fprintf(text, "%s S%zu[", i ? ";" : "", i);
		for (level = 0; level < nest->accesses[i].depth; level++)
			fprintf(text, "%si%zu", level ? ", " : "", level);
		fputs("] -> ", text);
		print_access(text, nest, &nest->accesses[i]);
	}
	fputs("}", text);
	must(!fclose(text));
	return isl_union_map_read_from_str(isl, string);
}

static double time_isl(const struct model *model)
{
	isl_ctx *isl = isl_ctx_alloc();
	isl_union_access_info *question;
	isl_union_map *lines, *times;
	isl_union_flow *sources;
	double start_s, seconds;

	work = model->work;
	lines = map_of(isl, &model->nest, print_line);
	times = map_of(isl, &model->nest, print_time);
	start_s = cpu_seconds_of(0);
	question = isl_union_access_info_from_sink(isl_union_map_copy(lines));
	question = isl_union_access_info_set_must_source(question, lines);
	question = isl_union_access_info_set_schedule_map(question, times);
	sources = isl_union_access_info_compute_flow(question);
	seconds = cpu_seconds_of(0) - start_s;
	must(sources);
	isl_union_flow_free(sources);
	isl_ctx_free(isl);
	return seconds;
}

static void time_both(struct source *source, double *ours, double *theirs)
{
	autofree char *text = file_read_text(source->path, "C file",
					     MAX_SOURCE_BYTES, &console);
	struct program program;
	struct model model;
	double start_s;

	source->text = text;
	must(text && !program_read(&program, source));
	must(!model_open(&model, &program, LINE_BYTES, UINT64_MAX, &console));
	start_s = cpu_seconds_of(0);
	must(!model_find_sources(&model));
	*ours += cpu_seconds_of(0) - start_s;
	*theirs += time_isl(&model);
	model_free(&model);
	program_free(&program);
}

int main(int argc, char **argv)
{
	struct source source = { .flags = argv + 1, .diag = &console };
	double ours = 0, theirs = 0;
	int i;

	for (i = 1; i < argc && *argv[i] == '-'; i++)
		source.nr_flags++;
	must(i < argc);
	for (; i < argc; i++) {
		source.path = argv[i];
		time_both(&source, &ours, &theirs);
	}
	printf("Finding sources: %.2f s, and %.2f s with isl, %.1f times as long\n",
	       ours, theirs, theirs / ours);
	return 0;
}
