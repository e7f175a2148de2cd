// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "lib/made_profile.h"
#include "lib/model_errors.h"
#include "lib/shell.h"
#include "model/lru.h"
#include "util/alloc.h"

/* What one run of a random policy may be off by itself. */
#define NOISE 0.0005
#define CPU_ERROR 0.01

static double figure_of(const json_t *point, const char *key)
{
	return json_number_value(json_object_get(point, key));
}

struct model_errors model_errors_of(const char *input, const char *trace,
				    const char *common)
{
	struct model_errors errors = {};
	json_auto_t *truths = NULL;
	json_t *point;
	size_t i;

	must_run("cachefit simulate %s %s --json", trace, common);
	truths = json_incref(result_at("points"));
	must_run("cachefit curve %s %s --json", input, common);
	must(json_array_size(truths) &&
	     json_array_size(truths) == json_array_size(result_at("points")));
	json_array_foreach(result_at("points"), i, point) {
		double off = fabs(
			figure_of(point, "miss_ratio") -
			figure_of(json_array_get(truths, i), "miss_ratio"));

		errors.sum += 100 * off;
		errors.worst = fmax(errors.worst, 100 * off);
		errors.count++;
		errors.covered += off <= figure_of(point, "error") + NOISE;
	}
	return errors;
}

void model_errors_add(struct model_errors *total, struct model_errors part)
{
	total->sum += part.sum;
	total->worst = fmax(total->worst, part.worst);
	total->count += part.count;
	total->covered += part.covered;
}

static void add_points(struct subject *made, const struct subject *exact,
		       double error)
{
	struct curve lru;
	size_t i;

	must(!lru_curve(&lru, exact));
	for (i = 1; i < lru.nr_points; i++)
		*append(made->points, made->nr_points) =
			(struct point){ lru.points[i].size,
					lru.points[i].misses, error };
	if (lru.distinct > curve_floor(&lru)->size)
		*append(made->points, made->nr_points) =
			(struct point){ lru.distinct, curve_floor(&lru)->misses,
					error };
	curve_free(&lru);
}

void save_as_points(const char *trace, enum profile_source source,
		    const char *path)
{
	bool cpu = source == SOURCE_CPU;
	struct profile exact, profile;
	struct subject *subject;

	must_run("cachefit import %s -o %s", trace, path);
	must(!open_saved(&exact, path));
	profile_init(&profile, source, 64);
	subject = append(profile.subjects, profile.nr_subjects);
	subject->kind = cpu ? SUBJECT_COMMAND : SUBJECT_LOOPS;
	subject->name = xstrdup("work");
	subject->counts[CACHEFIT_READS] =
		(u64)subject_references(exact.subjects);
	add_points(subject, exact.subjects, cpu ? CPU_ERROR : 0);
	if (cpu) {
		subject->reuse.samples = 1000;
		memcpy(subject->reuse.time, exact.subjects->reuse.time,
		       sizeof(subject->reuse.time));
	}
	profile_free(&exact);
	save_and_free(&profile, path);
}
