// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The time and memory of 'cachefit simulate'. CACHESIM may name libCacheSim's
 * program, whose time and miss ratios are then shown beside.
 */
#include <stdlib.h>

#include "bench/cost.h"
#include "bench/verdict.h"
#include "lib/pattern.h"

#define REQUESTS 5000000
#define OBJECTS 1000000
/* The peer's Belady goes by the name. */
#define TRACE "zipf.oracleGeneral.bin"
#define SIZES "1000,10000,100000,300000"
#define EXPECTED "--policy random --method expected --sizes 10000"
/* The peer prints four decimals. */
#define SAME_RATIO 0.000051

struct __attribute__((packed)) record {
	u32 seconds;
	u64 id;
	u32 bytes;
	long long next_use;
};

/* As oracleGeneral, with the next uses that the peer's Belady reads. */
static void write_trace(const char *path, u32 objects)
{
	u32 *stream = pattern_stream(PATTERN_ZIPF, objects, REQUESTS, 1);
	struct record *records = xcalloc(REQUESTS, sizeof(*records));
	long long *used_at = xcalloc(objects, sizeof(*used_at)), i;
	FILE *file = fopen(path, "we");

	for (i = REQUESTS; i--;) {
		records[i] = (struct record){ 1, stream[i] + 1, 4096,
					      used_at[stream[i]] ?: -1 };
		used_at[stream[i]] = i + 1;
	}
	must(file &&
	     fwrite(records, sizeof(*records), REQUESTS, file) == REQUESTS &&
	     !fclose(file));
	free(stream);
	free(records);
	free(used_at);
}

static void make_traces(void)
{
	int status;

	if (!fork()) {
		write_trace(TRACE, OBJECTS);
		write_trace("tenth.bin", OBJECTS / 10);
		_exit(0);
	}
	must(wait(&status) > 0 && !status);
}

static char *simulation_of(const char *trace, const char *options)
{
	return xasprintf("cachefit simulate %s %s --json", trace, options);
}

static struct cost simulation_cost(const char *trace, const char *options)
{
	autofree char *command = simulation_of(trace, options);

	return best_of(3, command);
}

static bool beside_peer(const char *policy, const char *options,
			struct cost own)
{
	autofree char *command =
		xasprintf("\"$CACHESIM\" " TRACE " oracleGeneral %s " SIZES
			  " --ignore-obj-size 1 --num-thread 1",
			  policy);
	autofree char *ours = simulation_of(TRACE, options);
	struct cost peer = best_of(1, command);
	autofree char *ratios = NULL;
	double apart = 0;
	json_t *point;
	char *next;
	size_t i;

	must_run(
		"cat result/* | sed -n 's/.*req, miss ratio \\([0-9.]*\\).*/\\1/p';"
		" rm -r result");
	ratios = xstrdup(ran.out);
	next = ratios;
	must_run("%s", ours);
	json_array_foreach(result_at("points"), i, point) {
		double ratio =
			json_number_value(json_object_get(point, "miss_ratio"));

		apart = fmax(apart, fabs(ratio - strtod(next, &next)));
	}
	printf("  peer %5.1fx, %4.0f MiB, ratios %.6f apart",
	       peer.seconds / own.seconds, peer.mib, apart);
	return verdict(apart, SAME_RATIO);
}

static bool speeds(void)
{
	/* The peer has the first six. */
	static const char *const policies[] = {
		"lru",
		"fifo",
		"clock",
		"arc",
		"s3fifo",
		"belady",
		"linux",
		"random",
		"lru:16",
		"irgd:16",
		"irgd",
		"pdp",
		"random --method expected",
	};
	struct cost md5 = best_of(3, "md5sum " TRACE);
	bool met = true;
	size_t i;

	printf("Four sizes; md5sum takes %.2f s\n", md5.seconds);
	for (i = 0; i < ARRAY_SIZE(policies); i++) {
		autofree char *options =
			xasprintf("--sizes " SIZES " --policy %s", policies[i]);
		struct cost cost = simulation_cost(TRACE, options);

		printf("%-24s %5.2f s, %4.1fx md5sum, %3.0f MiB", policies[i],
		       cost.seconds, cost.seconds / md5.seconds, cost.mib);
		if (i < 6 && getenv("CACHESIM"))
			met &= beside_peer(policies[i], options, cost);
		else
			putchar('\n');
	}
	return met;
}

static bool memory_with_epsilon(void)
{
	static const char *const traces[] = { "tenth.bin", TRACE };
	double mib[ARRAY_SIZE(traces)];
	size_t i;

	for (i = 0; i < ARRAY_SIZE(traces); i++) {
		mib[i] = simulation_cost(traces[i], EXPECTED " --epsilon 0.01")
				 .mib;
		printf("Zhou, 10,000 lines, %7d objects: %5.1f MiB plain, %4.1f with epsilon 0.01\n",
		       i ? OBJECTS : OBJECTS / 10,
		       simulation_cost(traces[i], EXPECTED).mib, mib[i]);
	}
	printf("With epsilon, ten times the objects take %.2f times the memory",
	       mib[1] / mib[0]);
	return verdict(mib[1] / mib[0], 1.1);
}

int main(void)
{
	bool met;

	enter_scratch_folder();
	make_traces();
	met = memory_with_epsilon();
	return !(speeds() && met);
}
