// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "cli/console.h"
#include "lib/classic.h"
#include "lib/pattern.h"
#include "lib/plain_cache.h"
#include "lib/random.h"
#include "lib/shell.h"
#include "model/calculus.h"
#include "model/lru.h"
#include "profile/tally.h"
#include "util/alloc.h"

/* So many that the first one does not count. */
#define IDEAL_PASSES 1e6
#define IDEAL_WEIGHT 1e15

const char *const classic_names[NR_CLASSICS] = {
	[CLASSIC_SCAN] = "scan",	  [CLASSIC_RANDOM] = "random",
	[CLASSIC_STACK] = "stack",	  [CLASSIC_TWO_ARRAYS] = "two-array",
	[CLASSIC_TWO_RATES] = "two-rate",
};

u32 *classic_stream(enum classic pattern, u32 lines, size_t length)
{
	struct random random = random_seeded(1);
	u32 *stream, half = lines / 2, fast = 0, slow = 0;
	size_t i;

	if (pattern == CLASSIC_RANDOM)
		return pattern_stream(PATTERN_UNIFORM, lines, length, 1);
	if (pattern == CLASSIC_TWO_RATES)
		return pattern_stream(PATTERN_80_20, lines, length, 1);
	stream = pattern_stream(PATTERN_LOOP, lines, length, 1);
	for (i = 0; i < length; i++) {
		if (pattern == CLASSIC_STACK && i / lines % 2)
			stream[i] = lines - 1 - stream[i];
		else if (pattern == CLASSIC_TWO_ARRAYS)
			stream[i] = random_share(&random) < CLASSIC_FAST_SHARE ?
					    fast++ % half :
					    half + slow++ % half;
	}
	return stream;
}

void classic_save(enum classic pattern, u32 lines, size_t length)
{
	autofree u32 *stream = classic_stream(pattern, lines, length);

	save_stream(classic_names[pattern], stream, length);
}

void workload_init(struct workload *workload)
{
	must(!lru_curve(&workload->lru, &workload->subject));
	reuses_init(&workload->reuses, &workload->subject, &workload->lru);
}

void workload_of_stream(struct workload *workload, const u32 *stream,
			size_t length)
{
	struct tally *tally = exact_tally_new("the stream", &console);
	size_t i;

	*workload = (struct workload){};
	for (i = 0; i < length; i++)
		must(!tally->add(tally, &(u64){ stream[i] }, 1));
	tally->finish(tally, &workload->subject);
	workload->subject.counts[CACHEFIT_READS] = length;
	workload_init(workload);
}

/* The share of reuse times above an age, which is in multiples of the lines. */
static double ideal_longer(enum classic pattern, double age)
{
	const double fast = CLASSIC_FAST_SHARE, slow = 1 - fast;

	switch (pattern) {
	case CLASSIC_SCAN:
		return age < 1;
	case CLASSIC_RANDOM:
		return exp(-age);
	case CLASSIC_STACK:
		return fmax(1 - age / 2, 0);
	default:
		return fast * (age < 0.5 / fast) + slow * (age < 0.5 / slow);
	}
}

static void add_point(struct subject *subject, double size, double misses)
{
	*append(subject->points, subject->nr_points) =
		(struct point){ .size = size, .miss_ratio = misses };
}

static void add_ideal_curve(struct subject *subject, enum classic pattern,
			    double lines)
{
	double first_cliff = round(lines / 2 / CLASSIC_FAST_SHARE);

	if (pattern == CLASSIC_SCAN) {
		add_point(subject, lines - 1, 1);
	} else if (pattern == CLASSIC_TWO_ARRAYS) {
		add_point(subject, first_cliff - 1, 1);
		add_point(subject, first_cliff, 1 - CLASSIC_FAST_SHARE);
		add_point(subject, lines - 1, 1 - CLASSIC_FAST_SHARE);
	}
	add_point(subject, lines, 1 / IDEAL_PASSES);
}

void workload_of_ideal(struct workload *workload, enum classic pattern,
		       double lines)
{
	struct subject *subject = &workload->subject;
	double longer = 1;
	unsigned int i;

	*workload = (struct workload){};
	subject->counts[CACHEFIT_READS] = (u64)(lines * IDEAL_PASSES);
	add_ideal_curve(subject, pattern, lines);
	for (i = 0; i < CACHEFIT_NR_BUCKETS; i++) {
		double left = ideal_longer(
			pattern, (double)cachefit_bucket_high(i) / lines);

		subject->reuse.time[i] = (u64)((longer - left) * IDEAL_WEIGHT);
		longer = left;
	}
	workload_init(workload);
}

void workload_free(struct workload *workload)
{
	reuses_free(&workload->reuses);
	curve_free(&workload->lru);
	subject_free(&workload->subject);
}

double classic_closed_form(enum classic pattern, double omega)
{
	static const struct scanned_array arrays[] = {
		{ 0.5, CLASSIC_FAST_SHARE },
		{ 0.5, 1 - CLASSIC_FAST_SHARE },
	};

	switch (pattern) {
	case CLASSIC_SCAN:
		return calculus_scan(omega);
	case CLASSIC_RANDOM:
		return calculus_random(omega);
	case CLASSIC_STACK:
		return calculus_stack(omega);
	default:
		return calculus_scans(arrays, ARRAY_SIZE(arrays), omega);
	}
}
