// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <stdlib.h>

#include "loops/sweep.h"
#include "util/alloc.h"
#include "util/text.h"
#include "util/units.h"

#define MAX_SWEEP_VALUES 1000

const char *parse_assignment(const char *text, char **name, const char **value)
{
	const char *end = text;

	while (isalnum((unsigned char)*end) || *end == '_')
		end++;
	if (end == text || isdigit((unsigned char)*text) || *end != '=')
		return "expected a name, then = and its value";
	*name = xasprintf("%.*s", (int)(end - text), text);
	*value = end + 1;
	return NULL;
}

const char *parse_integer(const char *text, int64_t *value)
{
	bool negative = *text == '-';
	u64 size = 0;
	const char *why = parse_count(text + negative, &size);

	if (why || size > INT64_MAX)
		return why ?: "it is too large";
	*value = negative ? -(int64_t)size : (int64_t)size;
	return NULL;
}

/* N, FIRST..LAST or FIRST..LAST:STEP */
static const char *add_values(struct sweep *sweep, char *item)
{
	char *last_text = strstr(item, ".."), *step_text = NULL;
	int64_t first = 0, last = 0, step = 1;
	const char *why;
	s128 value;

	if (last_text) {
		*last_text = '\0';
		step_text = last_text + 2;
		last_text = strsep(&step_text, ":");
	}
	why = parse_integer(item, &first) ?:
		      parse_integer(last_text ?: item, &last) ?:
		      parse_integer(step_text ?: "1", &step);
	if (why || last < first || step < 1)
		return why ?: "a range must rise";
	for (value = first; value <= last; value += step) {
		if (sweep->nr_runs == MAX_SWEEP_VALUES)
			return "a sweep has at most 1,000 values";
		append(sweep->runs, sweep->nr_runs)->value = (int64_t)value;
	}
	return NULL;
}

const char *sweep_parse(struct sweep *sweep, const char *text)
{
	autofree char *list = NULL;
	const char *why;
	char *rest;

	if (sweep->name)
		return "only one name can be swept";
	why = parse_assignment(text, &sweep->name, &text);
	list = xstrdup(text);
	rest = list;
	while (rest && !why)
		why = add_values(sweep, text_trim(strsep(&rest, ",")));
	return why;
}

/* The largest cache in which their misses differ decides. */
static bool is_better(const struct sweep_result *a,
		      const struct sweep_result *b,
		      const struct question *question)
{
	bool better = false;
	u64 decided_at = 0;
	size_t i;

	for (i = 0; i < question->nr_caches; i++) {
		u64 ours = a->compulsory + a->capacity[i];
		u64 theirs = b->compulsory + b->capacity[i];

		if (ours != theirs && question->cache_bytes[i] > decided_at) {
			decided_at = question->cache_bytes[i];
			better = ours < theirs;
		}
	}
	return better;
}

static int try_value(struct sweep_result *run, const struct source *source,
		     const struct question *question)
{
	struct analysis analysis;
	const struct counts *counts = &analysis.counts;
	int err = analysis_run(&analysis, source, question, false);
	size_t i;

	if (!err) {
		run->accesses = counts_accesses(counts, ALL_REFERENCES);
		run->compulsory = counts_compulsory(counts, ALL_REFERENCES);
		run->fell_back = analysis.fallback;
		run->capacity = xcalloc(question->nr_caches, sizeof(u64));
		for (i = 0; i < question->nr_caches; i++)
			run->capacity[i] =
				counts_capacity(counts, ALL_REFERENCES,
						cache_lines(question, i));
	}
	analysis_free(&analysis);
	return err;
}

static bool all_alike(const struct sweep *sweep, size_t nr_caches)
{
	const struct sweep_result *first = sweep->runs, *run;

	for (run = first + 1; run < first + sweep->nr_runs; run++)
		if (run->accesses != first->accesses ||
		    run->compulsory != first->compulsory ||
		    memcmp(run->capacity, first->capacity,
			   nr_caches * sizeof(u64)) != 0)
			return false;
	return true;
}

int sweep_run(struct sweep *sweep, const struct source *source,
	      const struct question *question)
{
	struct parameter swept = { .name = sweep->name };
	struct source variant = *source;
	size_t i;

	variant.swept = &swept;
	for (i = 0; i < sweep->nr_runs; i++) {
		struct sweep_result *run = &sweep->runs[i];

		swept.value = run->value;
		progress(source->diag, "Trying %s=%lld, value %zu of %zu",
			 sweep->name, (long long)run->value, i + 1,
			 sweep->nr_runs);
		if (try_value(run, &variant, question))
			return fail(source->diag,
				    "the sweep stopped at %s=%lld", sweep->name,
				    (long long)run->value);
		if (!sweep->best || is_better(run, sweep->best, question))
			sweep->best = run;
	}
	progress_end(source->diag);
	if (sweep->nr_runs > 1 && all_alike(sweep, question->nr_caches))
		warn(source->diag, SEV_WARNING, "sweep-without-effect",
		     "%s: every value of %s gives the same counts, so none is better; check that the loops use that name",
		     source->path, sweep->name);
	return 0;
}

void sweep_free(struct sweep *sweep)
{
	size_t i;

	for (i = 0; i < sweep->nr_runs; i++)
		free(sweep->runs[i].capacity);
	free(sweep->runs);
	free(sweep->name);
}
