// SPDX-License-Identifier: GPL-2.0-or-later
/* Bursts, the trap handler and the choice of a PMU. Nothing here loads BPF. */
#include "lib/harness.h"

#include "cpu/estimate/sample_log.h"
#include "cpu/sample/pmu.h"
#include "lib/random.h"

#define SPACE 7
#define THREAD 9
#define LINE 0x1000
#define AFTER_IP 0x400

static struct cachefit_watch ring[CACHEFIT_WATCH_RING];
static struct sample_log logged;
static struct sample sample;
static struct burst burst;

/* The next use of reference @from's line, by a plain search. */
static struct near_reuse plain_reuse(unsigned int from)
{
	u64 own = burst.references[from].address / LINE_BYTES, seen = 0;
	unsigned int i;

	for (i = from + 1; i < burst.nr_references; i++) {
		u64 line = burst.references[i].address / LINE_BYTES;

		seen |= BIT_ULL(line);
		if (line == own)
			return (struct near_reuse){
				i - from, __builtin_popcountll(seen)
			};
	}
	return (struct near_reuse){};
}

TEST(a_bursts_reuses_are_those_of_a_plain_search)
{
	struct random random = random_seeded(1);
	unsigned int round, i;

	for (round = 0; round < 200; round++) {
		unsigned int near = 0, escapes = 0;

		burst = (struct burst){ .lead = BURST_MIN_LEAD + round % 16,
					.nr_steps = BURST_STEPS };
		for (i = 0; i < BURST_STEPS; i += random_below(&random, 2) + 1)
			burst.references[burst.nr_references++] =
				(struct reference){
					.address = random_below(
						&random,
						(1 + round % 64) * LINE_BYTES),
					.step = i,
				};
		burst_sample(&burst, 10 * BURST_WINDOW, &sample);
		for (i = burst.nr_references; i--;) {
			struct near_reuse reuse = plain_reuse(i);

			if (burst.references[i].step - burst.lead >=
			    BURST_WINDOW)
				continue;
			if (!reuse.time) {
				ASSERT_EQ(i, sample.escapes[escapes++]);
				continue;
			}
			ASSERT_EQ(reuse.time, sample.near[near].time);
			ASSERT_EQ(reuse.distance, sample.near[near++].distance);
		}
		ASSERT_EQ(near, sample.nr_near);
		ASSERT_EQ(escapes, sample.nr_escapes);
		EXPECT_IS(10, sample.weight);
	}
}

static void tick(u64 clock_ns)
{
	struct cachefit_tick now = { SPACE, THREAD, true, clock_ns,
				     .weight = 1 };

	burst_sample(&burst, 1, &sample);
	sample_log_take_burst(&logged, &now, &burst, &sample);
	/* Later ticks start no watch. */
	burst.nr_references = 0;
}

/* The thread is to read two words of a line at once, and then the first again. */
static void begin_watch(void)
{
	burst = (struct burst){
		.lead = BURST_MIN_LEAD,
		.nr_steps = BURST_STEPS,
		.nr_references = 2,
		.references = { { LINE, { 1 }, 16, 10 },
				{ LINE, { AFTER_IP }, 8, 11 } },
	};
	sample_log_init(&logged, ring, 10, 1);
	tick(1000);
}

static void trap(u64 space, u32 thread, u64 ip, u64 clock_ns, unsigned int word)
{
	struct cachefit_trap seen = { space, ip, ip, clock_ns, thread };

	cachefit_watch_trap(&ring[logged.serial], &seen, word);
}

static void make_foreseen_accesses(u64 last_ip)
{
	trap(SPACE, THREAD, 1, 1010, WORD_SAMPLED);
	trap(SPACE, THREAD, 1, 1020, WORD_NEXT);
	trap(SPACE, THREAD, last_ip, 1100, WORD_SAMPLED);
}

TEST(the_wait_runs_from_the_sampled_access_to_any_threads_touch)
{
	begin_watch();
	EXPECT_EQ(2, logged.aim.traps[WORD_SAMPLED]);
	EXPECT_EQ(0, logged.aim.traps[WORD_OPPOSITE]);
	EXPECT_EQ(LINE + LINE_BYTES - WORD_BYTES,
		  logged.aim.words[WORD_PREVIOUS]);
	make_foreseen_accesses(AFTER_IP);
	trap(SPACE, THREAD + 1, 5, 6100, WORD_OPPOSITE);
	tick(9000);
	ASSERT_EQ(1, logged.nr_watches);
	EXPECT_EQ(WORD_OPPOSITE, logged.watches->outcome);
	EXPECT_IS(5000 - logged.trap_ns, logged.watches->lasted_ns);
}

TEST(a_second_report_of_the_sampled_access_is_no_reuse_and_takes_no_time)
{
	begin_watch();
	make_foreseen_accesses(AFTER_IP);
	trap(SPACE, THREAD, AFTER_IP, 1600, WORD_NEXT);
	trap(SPACE, THREAD, 5, 2600, WORD_SAMPLED);
	tick(9000);
	ASSERT_EQ(1, logged.nr_watches);
	EXPECT_IS(1000 - logged.trap_ns, logged.watches->lasted_ns);
}

TEST(another_process_at_the_same_address_is_no_reuse)
{
	begin_watch();
	make_foreseen_accesses(AFTER_IP);
	trap(SPACE + 1, THREAD + 1, 5, 3100, WORD_SAMPLED);
	trap(SPACE, THREAD, 5, 6100, WORD_NEXT);
	tick(9000);
	ASSERT_EQ(1, logged.nr_watches);
	EXPECT_EQ(CENSORED, logged.watches->outcome);
	EXPECT_IS(2000 - logged.trap_ns, logged.watches->lasted_ns);
}

TEST(an_access_that_was_not_foreseen_gives_no_result)
{
	begin_watch();
	make_foreseen_accesses(AFTER_IP + 1);
	trap(SPACE, THREAD, 5, 6100, WORD_NEXT);
	tick(9000);
	EXPECT_EQ(0, logged.nr_watches);
	EXPECT_EQ(1, logged.refuted);
}

TEST(a_watch_that_is_open_at_the_end_is_censored)
{
	begin_watch();
	make_foreseen_accesses(AFTER_IP);
	sample_log_close(&logged, 8100);
	ASSERT_EQ(1, logged.nr_watches);
	EXPECT_EQ(CENSORED, logged.watches->outcome);
	EXPECT_IS(7000 - logged.trap_ns, logged.watches->lasted_ns);
}

static struct pmu find_intel(const char *core, int precision)
{
	struct pmu pmu;

	must_run("mkdir -p intel/cpu/caps && cd intel/cpu && echo 4 >type &&"
		 " echo %s >caps/pmu_name && echo %d >caps/max_precise",
		 core, precision);
	pmu_find(&pmu, "intel");
	return pmu;
}

TEST(pebs_is_chosen_only_where_it_gives_addresses)
{
	struct pmu pmu = find_intel("icelake", 3);
	unsigned int i;

	ASSERT_EQ(2, pmu.nr_events);
	EXPECT_NE(pmu.events[0].config, pmu.events[1].config);
	for (i = 0; i < pmu.nr_events; i++) {
		EXPECT_TRUE(pmu.events[i].freq && pmu.events[i].precise_ip);
		EXPECT_EQ(PERF_SAMPLE_ADDR, pmu.events[i].sample_type);
		EXPECT_EQ(4, pmu.events[i].type);
	}
	EXPECT_EQ(0, find_intel("icelake", 0).nr_events);
	EXPECT_EQ(0, find_intel("sandybridge", 2).nr_events);
	pmu_find(&pmu, "absent");
	EXPECT_EQ(0, pmu.nr_events);
}

TEST(ibs_excludes_nothing)
{
	struct pmu pmu;

	must_run(
		"mkdir -p amd/ibs_op/format && cd amd/ibs_op && echo 11 >type &&"
		" echo config:19 >format/cnt_ctl");
	pmu_find(&pmu, "amd");
	ASSERT_EQ(1, pmu.nr_events);
	EXPECT_EQ(11, pmu.events->type);
	EXPECT_EQ(BIT_ULL(19), pmu.events->config);
	EXPECT_FALSE(pmu.events->exclude_kernel || pmu.events->exclude_hv);
}

/* Each is refused before the self-test. */
TEST(bad_usage_of_cpu_exits_with_2)
{
	static const char *const cases[][2] = {
		{ "--cpu", "needs a target" },
		{ "--cpu --cgroup a --cgroup b", "one target" },
		{ "--cpu --source guess", "expected timer or pmu" },
		{ "--source timer", "goes with --cpu" },
		{ "--cpu --rate 0", "above 0" },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++)
		EXPECT_REFUSED(2, cases[i][1], "cachefit record -o p %s",
			       cases[i][0]);
}

TEST_MAIN
