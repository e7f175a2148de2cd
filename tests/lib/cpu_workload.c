// SPDX-License-Identifier: GPL-2.0-or-later
#include <limits.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <unistd.h>

#include "lib/cpu_workload.h"
#include "lib/guest.h"
#include "sys/clock.h"
#include "util/alloc.h"
#include "util/file.h"

#define LINE_WORDS 8
#define PAGE_WORDS 512
#define ROW_WORDS 64
#define MAX_THREADS 8
/* References between two looks at the clock. */
#define BATCH 500000

typedef volatile u64 word;

static __attribute__((noinline)) u64 scan(word *from, u64 count, u64 stride)
{
	word *end = from + count * stride;
	u64 sum = 0;

	for (; from < end; from += stride)
		sum += *from;
	return count + (sum == 1);
}

static __attribute__((noinline)) u64 scatter(word *words, u64 count, u64 hot,
					     u64 *seed)
{
	u64 state = *seed, i;

	for (i = 0; i < BATCH; i++) {
		state = state * 6364136223846793005ULL + 1442695040888963407ULL;
		if (!hot || (state >> 16 & 0xffff) < 0xffff / 5)
			words[hot + ((state >> 32) * (count - hot) >> 32)];
		else
			words[(state >> 32) * hot >> 32];
	}
	*seed = state;
	return BATCH;
}

static __attribute__((noinline)) u64 chase(word *words, u64 *at)
{
	u64 next = *at, i;

	for (i = 0; i < BATCH; i++)
		next = words[next];
	*at = next;
	return BATCH;
}

static u64 run_once(const struct cpu_pattern *pattern, word *words, u64 *state)
{
	u64 lines = pattern->lines, count = lines * LINE_WORDS, made = 0, i;

	switch (pattern->shape) {
	case LOOP_OF_WORDS:
		return scan(words, count, 1);
	case LOOP_OF_LINES:
		return scan(words, lines, LINE_WORDS);
	case RANDOM_WORDS:
		return scatter(words, count, 0, state);
	case EIGHTY_TWENTY:
		return scatter(words, count, count / 5, state);
	case POINTER_CHASE:
		return chase(words, state);
	case PHASES:
		while (made < cpu_pattern_period(pattern) / 2)
			made += scan(words, lines, LINE_WORDS);
		while (made < cpu_pattern_period(pattern))
			made += scan(words, lines / 8, LINE_WORDS);
		return made;
	case LINE_PER_PAGE:
		return scan(words, lines, PAGE_WORDS);
	default:
		for (i = 0; i < ROW_WORDS; i++)
			made += scan(words + i, count / ROW_WORDS, ROW_WORDS);
		return made;
	}
}

static double seconds_on(clockid_t clock)
{
	struct timespec now;

	must(!clock_gettime(clock, &now));
	return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

double cpu_family_seconds(void)
{
	struct rusage children;
	struct timeval sum;
	clockid_t parent;

	must(!clock_getcpuclockid(getppid(), &parent) &&
	     !getrusage(RUSAGE_CHILDREN, &children));
	timeradd(&children.ru_utime, &children.ru_stime, &sum);
	return seconds_on(parent) + seconds_on(CLOCK_PROCESS_CPUTIME_ID) +
	       (double)sum.tv_sec + (double)sum.tv_usec / 1e6;
}

struct cpu_run cpu_workload_run(const struct cpu_pattern *pattern,
				double seconds)
{
	u64 bytes = cpu_pattern_bytes(pattern), state = 0, made = 0, until, i;
	u64 *words = mmap(NULL, bytes, PROT_READ | PROT_WRITE,
			  MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0);
	double start_s, end_ns;

	must(words != MAP_FAILED);
	for (i = 0; pattern->shape == POINTER_CHASE && i < pattern->lines; i++)
		words[cpu_pattern_offset(pattern, i) / sizeof(*words)] =
			cpu_pattern_offset(pattern, i + 1) / sizeof(*words);
	start_s = cpu_family_seconds();
	end_ns = thread_time_ns() + seconds * 1e9;
	while (thread_time_ns() < end_ns) {
		for (until = made + BATCH; made < until;)
			made += run_once(pattern, words, &state);
	}
	seconds = cpu_family_seconds() - start_s;
	munmap(words, bytes);
	return (struct cpu_run){ (double)made, seconds };
}

struct worker {
	pthread_t thread;
	struct cpu_pattern pattern;
	double seconds;
	struct cpu_run run;
};

static void *work(void *data)
{
	struct worker *worker = data;

	worker->run = cpu_workload_run(&worker->pattern, worker->seconds);
	return NULL;
}

static void run_as_told(int argc, char **argv)
{
	struct worker workers[MAX_THREADS] = {};
	double references = 0;
	long threads, i;
	char text[64];

	workers->pattern.shape = cpu_shape_named(argv[2]);
	workers->pattern.lines = strtoull(argv[3], NULL, 10);
	workers->seconds = strtod(argv[4], NULL);
	threads = argc > 5 ? strtol(argv[5], NULL, 10) : 1;
	must(threads <= MAX_THREADS);
	for (i = threads; i--;) {
		workers[i] = workers[0];
		must(!pthread_create(&workers[i].thread, NULL, work,
				     &workers[i]));
	}
	for (i = 0; i < threads; i++) {
		pthread_join(workers[i].thread, NULL);
		references += workers[i].run.references;
	}
	snprintf(text, sizeof(text), "%.0f %.9f", references,
		 workers->run.seconds);
	write_text("run", text);
}

const char *cpu_workload_enter(int argc, char **argv)
{
	static char self[PATH_MAX];

	if (argc >= 5 && !strcmp(argv[1], "workload")) {
		run_as_told(argc, argv);
		exit(0);
	}
	require_guest();
	must(realpath("/proc/self/exe", self));
	enter_scratch_folder();
	return self;
}

struct cpu_run cpu_workload_last_run(void)
{
	autofree char *text = file_read_small("run");
	struct cpu_run run;
	char *rest;

	must(text);
	run.references = strtod(text, &rest);
	run.seconds = strtod(rest, NULL);
	return run;
}
