// SPDX-License-Identifier: GPL-2.0-or-later
/* How fast llc and split are, and how well unmanaged sharing is predicted. */
#include "bench/cost.h"
#include "bench/verdict.h"
#include "cli/console.h"
#include "lib/made_profile.h"
#include "lib/mixture.h"
#include "lib/resctrl_fixture.h"
#include "lib/shell.h"
#include "util/alloc.h"

#define WORKLOADS 16
#define ROUNDS 5
#define MOST_LLC_S 0.1
#define MOST_OTHER_S 2
#define MOST_MEAN_POINTS 2

static double least_cpu_s(const char *arguments)
{
	autofree char *command = xasprintf("cachefit %s", arguments);

	return best_of(ROUNDS, command).seconds;
}

/* Each stream stands once for a program's lines and once for a cgroup's pages. */
static void save_workloads(void)
{
	int i;

	for (i = 0; i < WORKLOADS; i++) {
		u32 pages = 30000 * (i + 1);
		struct profile profile =
			made_profile(i % NR_PATTERNS, pages, 6UL * pages, 20);
		autofree char *lines = xasprintf("lines%d.json", i);
		autofree char *files = xasprintf("pages%d.json", i);

		profile.subjects->kind = SUBJECT_COMMAND;
		must(!profile_save(&profile, files, &console));
		profile.source = SOURCE_CPU;
		profile.unit_bytes = 64;
		save_and_free(&profile, lines);
	}
}

static bool time_commands(void)
{
	static const struct {
		const char *arguments;
		double most_s;
	} runs[] = {
		{ "llc lines* --cache 40M --ways 20", MOST_LLC_S },
		{ "llc lines* --cache 40M --ways 20 --objective fair",
		  MOST_LLC_S },
		{ "llc lines* --resctrl seven-classes", MOST_LLC_S },
		{ "llc lines* --cache 40M --ways 20 --conflicts",
		  MOST_OTHER_S },
		{ "split pages* --memory 8G", MOST_OTHER_S },
		{ "split pages* --memory 8G --objective fair", MOST_OTHER_S },
	};
	const struct resctrl_fixture machine = {
		.ways = 20,
		.way_bytes = 2 << 20,
		.domains = "0",
		.classes = 16,
	};
	double start_s = least_cpu_s("--version");
	bool met = true;
	size_t i;

	save_workloads();
	make_resctrl("seven-classes", &machine);
	printf("CPU seconds for %d profiles, and as a ratio to starting the program (%.4f s)\n",
	       WORKLOADS, start_s);
	for (i = 0; i < ARRAY_SIZE(runs); i++) {
		double seconds = least_cpu_s(runs[i].arguments);

		printf("%-52s %.3f %4.0fx", runs[i].arguments, seconds,
		       seconds / start_s);
		met &= verdict(seconds, runs[i].most_s);
	}
	return met;
}

static bool check_sharing(const struct mixture *mixture, bool lru)
{
	struct mixture_error most = {};
	double mean = 0;
	int tenths;

	for (tenths = 1; tenths <= 9; tenths++) {
		struct mixture_error error =
			mixture_error(mixture, tenths / 10.0, lru);

		mean += error.total / 9;
		most.total = fmax(most.total, error.total);
		most.worst = fmax(most.worst, error.worst);
		most.unforeseen = fmax(most.unforeseen, error.unforeseen);
	}
	printf("%-28s %-7s %6.2f %6.2f %6.2f %6.2f", mixture->name,
	       lru ? "lru" : "random", 100 * mean, 100 * most.total,
	       100 * most.worst, 100 * most.unforeseen);
	return verdict(100 * mean, MOST_MEAN_POINTS);
}

int main(void)
{
	bool met;
	size_t i;

	enter_scratch_folder();
	met = time_commands();
	puts("\nUnmanaged sharing against simulation, in points: mean, largest,\nlargest of one stream, and that beyond the stated error");
	for (i = 0; i < nr_mixtures; i++) {
		met &= check_sharing(&mixtures[i], true);
		met &= check_sharing(&mixtures[i], false);
	}
	return !met;
}
