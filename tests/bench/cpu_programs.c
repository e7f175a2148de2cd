// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Usage: cpu_programs trace|sample FOLDER
 * The CPU sampler on real programs, against their own lackey traces. "trace"
 * leaves exact profiles in FOLDER; "sample" then needs a guest with --icount.
 */
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "bench/verdict.h"
#include "lib/cpu_workload.h"
#include "lib/guest.h"
#include "lib/random.h"
#include "util/alloc.h"

#define SIZES "1K,2K,4K,8K,16K,32K,64K,128K,256K,512K,1M,2M"
#define NR_SIZES 12
#define VOCABULARY 4000
#define MOST_POINTS 8
#define MOST_PERCENT 5
/* Lackey is slow, so the programs are short, and are also sampled repeatedly. */
#define MANY_RUNS 8

static const struct program {
	const char *name;
	const char *command;
	unsigned int lines;
} programs[] = {
	{ "sort", "sort --parallel=1 sort.txt", 60000 },
	{ "xz", "xz -3 -T1 -c xz.txt", 8000 },
};

/* Lines of five words, of which a few are frequent. */
static void write_input(const struct program *program)
{
	autofree char *path = xasprintf("%s.txt", program->name);
	struct random random = random_seeded(1);
	FILE *file = fopen(path, "we");
	unsigned int i;

	must(file);
	for (i = 1; i <= 5 * program->lines; i++)
		fprintf(file, "%x%c",
			(u32)pow(VOCABULARY, random_share(&random)) *
					2654435761U >>
				8,
			i % 5 ? ' ' : '\n');
	must(!fclose(file));
}

static void trace(const struct program *program)
{
	write_input(program);
	must_run(
		"valgrind --tool=lackey --trace-mem=yes --log-fd=3 %s 3>&1 >/dev/null |"
		" cachefit import - --format lackey -o %s.json",
		program->command, program->name);
}

static void run_timed(const char *command, long runs)
{
	double start_s = cpu_family_seconds();

	must_run("for i in $(seq %ld); do %s; done >/dev/null", runs, command);
	printf("%.9f\n", cpu_family_seconds() - start_s);
}

/* Returns the references. */
static double read_curve(const char *name, double *ratios, double *errors)
{
	unsigned int i;

	must_run("cachefit curve %s.json --json --sizes " SIZES, name);
	for (i = 0; i < NR_SIZES; i++) {
		json_t *point = json_array_get(result_at("points"), i);

		must(point);
		ratios[i] =
			json_number_value(json_object_get(point, "miss_ratio"));
		errors[i] = json_number_value(json_object_get(point, "error"));
	}
	return result("references");
}

static bool sample(const char *self, const struct program *program,
		   unsigned int runs)
{
	double truth[NR_SIZES], ratios[NR_SIZES], errors[NR_SIZES];
	double references = read_curve(program->name, truth, errors);
	double bare_s, added, off = 0, mean = 0;
	unsigned int uncovered = 0, i;
	bool met;

	/* The first run reads the files. */
	must_run("%s time 1 '%s'", self, program->command);
	must_run("%s time %u '%s'", self, runs, program->command);
	bare_s = strtod(ran.out, NULL);
	must_run(
		"cachefit record --cpu -o /tmp/sampled.json -- %s time %u '%s'",
		self, runs, program->command);
	added = 100 * (strtod(ran.out, NULL) / bare_s - 1);
	references =
		read_curve("/tmp/sampled", ratios, errors) / references / runs;
	for (i = 0; i < NR_SIZES; i++) {
		off += 100 * fabs(ratios[i] - truth[i]) / NR_SIZES;
		mean += 100 * truth[i] / NR_SIZES;
		uncovered += fabs(ratios[i] - truth[i]) > errors[i];
	}
	printf("%s, %u x %.0f million instructions: references x%.2f, mean miss ratio %.1f%%, %u of %d sizes outside the error\n",
	       program->name, runs, 1e3 * bare_s / runs, references, mean,
	       uncovered, NR_SIZES);
	printf("  mean error %5.2f points", off);
	met = verdict(off, MOST_POINTS);
	printf("  instructions %+5.1f%%    ", added);
	return verdict(added, MOST_PERCENT) && met;
}

/*
 * An idle guest's clock jumps by minutes while it waits for a file, and the
 * recorder's line of progress for each of those seconds would count as cost.
 */
static void keep_from_idling(void)
{
	if (fork())
		return;
	must(!prctl(PR_SET_PDEATHSIG, SIGKILL) &&
	     !sched_setscheduler(0, SCHED_IDLE, &(struct sched_param){}));
	for (;;)
		sched_yield();
}

int main(int argc, char **argv)
{
	autofree char *self = realpath("/proc/self/exe", NULL);
	bool met = true;
	size_t i;

	if (argc == 4 && !strcmp(argv[1], "time")) {
		run_timed(argv[3], strtol(argv[2], NULL, 10));
		return 0;
	}
	must(argc == 3 && !chdir(argv[2]) && !setenv("LC_ALL", "C", 1));
	if (!strcmp(argv[1], "trace")) {
		for (i = 0; i < ARRAY_SIZE(programs); i++)
			trace(&programs[i]);
		return 0;
	}
	require_guest();
	keep_from_idling();
	for (i = 0; i < ARRAY_SIZE(programs); i++) {
		met &= sample(self, &programs[i], 1);
		met &= sample(self, &programs[i], MANY_RUNS);
	}
	return !met;
}
