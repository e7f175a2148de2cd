// SPDX-License-Identifier: GPL-2.0-or-later
/* Zhou's algorithm against Monte Carlo, on patterns and on the traces given. */
#include "bench/verdict.h"
#include "cli/console.h"
#include "lib/pattern.h"
#include "lib/random_rounds.h"
#include "lib/shell.h"
#include "sim/numbering.h"
#include "sim/zhou.h"
#include "trace/trace.h"
#include "util/alloc.h"

#define LENGTH 100000
#define PATTERN_KEYS 10000
/* The cache holds this share of the keys. */
#define CACHE_SHARE 0.25

static double zhou_error(const struct rounds *rounds, const u64 *keys,
			 const double *truth, double epsilon)
{
	autofree double *chances = xcalloc(rounds->length, sizeof(*chances));
	struct zhou zhou;

	zhou_init(&zhou, rounds->sets, rounds->ways, epsilon);
	zhou_apply(&zhou, keys, chances, rounds->length);
	zhou_free(&zhou);
	return 100 * mean_distance(chances, truth, rounds->length);
}

static bool compare(const char *name, const struct rounds *rounds,
		    const u64 *keys)
{
	struct random random = random_seeded(rounds->ways);
	autofree double *truth = rounds_miss_shares(rounds, 500, &random);
	autofree double *fifty = rounds_miss_shares(rounds, 50, &random);
	double bar = 100 * mean_distance(fifty, truth, rounds->length);
	double plain = zhou_error(rounds, keys, truth, 0);
	double rough = zhou_error(rounds, keys, truth, 0.01);

	printf("%-32s %4u x %2u  %8.3f %6.3f %7.3f %6.2f", name, rounds->sets,
	       rounds->ways, bar, plain, rough, fmax(plain, rough) / bar);
	return verdict(fmax(plain, rough) / bar, 1);
}

static bool measure(const char *name, const u32 *stream, size_t length,
		    u32 nr_keys)
{
	static const u32 ways[] = { 8, 16, 64 };
	autofree u64 *keys = xcalloc(length, sizeof(*keys));
	bool met = true;
	size_t i;

	for (i = 0; i < length; i++)
		keys[i] = stream[i];
	for (i = 0; i < ARRAY_SIZE(ways); i++) {
		struct rounds rounds = {
			.stream = stream,
			.length = length,
			.sets = (u32)ceil(CACHE_SHARE * nr_keys / ways[i]),
			.ways = ways[i],
		};

		met &= compare(name, &rounds, keys);
	}
	return met;
}

static bool measure_trace(const char *path)
{
	autofree u64 *keys = xcalloc(LENGTH, sizeof(*keys));
	autofree u32 *stream = xcalloc(LENGTH, sizeof(*stream));
	struct key_table numbers = {};
	struct trace_options options = {};
	struct trace *trace = trace_open(path, &options, &console);
	size_t length = 0;
	bool met = true;
	ssize_t got = 1;
	u32 nr_keys;

	must(trace);
	for (; got && length < LENGTH; length += got) {
		got = trace_read(trace, keys + length, LENGTH - length);
		must(got >= 0);
	}
	must(!numbering_apply(&numbers, keys, stream, length, &console));
	nr_keys = numbers.count;
	if (nr_keys < length)
		met = measure(basename(path), stream, length, nr_keys);
	else
		printf("%s has no reuse so early\n", basename(path));
	numbering_free(&numbers);
	trace_close(trace);
	return met;
}

int main(int argc, char **argv)
{
	enum pattern pattern;
	bool met = true;

	puts("Mean error of a reference's hit probability against 500 rounds, in points");
	puts("Trace                          sets x ways  50 rounds  plain  e=0.01  ratio");
	for (pattern = 0; pattern < NR_PATTERNS; pattern++) {
		autofree u32 *stream =
			pattern_stream(pattern, PATTERN_KEYS, LENGTH, 1);

		met &= measure(pattern_names[pattern], stream, LENGTH,
			       PATTERN_KEYS);
	}
	while (--argc)
		met &= measure_trace(*++argv);
	return !met;
}
