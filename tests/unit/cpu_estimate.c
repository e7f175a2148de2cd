// SPDX-License-Identifier: GPL-2.0-or-later
/* The CPU sampler's estimate, from replayed ticks and traps, against plain LRU. */
#include "cli/console.h"
#include "lib/harness.h"

#include "cpu/estimate/describe.h"
#include "cpu/estimate/phases.h"
#include "lib/cpu_replay.h"
#include "lib/cpu_score.h"
#include "lib/random.h"
#include "model/lru.h"
#include "util/alloc.h"

/* A sixty-fourth of the real period, and of a real 4 MiB. */
#define PERIOD 25000
#define LINES 1024
#define SPACING 4
#define SPREAD 64
#define TICKS 800

static const struct speed steady = { 1, 1 }, uneven = { 4, 0.01 };
static struct subject subject;
static struct sample_log logged;

/* Lines lie as far apart as those of a pattern of real size would. */
static u64 pattern_address(const void *pattern, u64 index)
{
	u64 offset = cpu_pattern_offset(pattern, index);

	return offset / LINE_BYTES * LINE_BYTES * SPREAD + offset % LINE_BYTES;
}

static struct cpu_replay replay_of(const struct cpu_pattern *pattern, u64 ticks)
{
	return (struct cpu_replay){ .address = pattern_address,
				    .data = pattern,
				    .references = ticks * PERIOD / SPACING,
				    .spacing = SPACING,
				    .instruction_ns = 1,
				    .period_ns = PERIOD };
}

static void record(struct cpu_replay *replay, const struct speed *speed)
{
	subject_free(&subject);
	subject = (struct subject){};
	sample_log_free(&logged);
	cpu_replay_run(replay, &logged);
	describe_recording(&subject, &logged, replay->skid ? "a PMU" : NULL,
			   speed);
}

static struct cpu_score score_of(struct cpu_replay *replay,
				 const struct speed *speed)
{
	record(replay, speed);
	return cpu_score_subject(&subject, replay->data,
				 (double)replay->references);
}

static bool noted(const char *phrase)
{
	size_t i;

	for (i = 0; i < subject.nr_notes; i++) {
		if (says(subject.notes[i], phrase))
			return true;
	}
	return false;
}

TEST(each_pattern_has_the_curve_of_lru_within_its_stated_error)
{
	struct cpu_pattern pattern = { 0, LINES };

	for (; pattern.shape < NR_CPU_SHAPES; pattern.shape++) {
		struct cpu_replay replay = replay_of(&pattern, TICKS);
		struct cpu_score score = score_of(&replay, &steady);

		EXPECT_TRUE(score.error < 4 && score.cliff <= 0.1 &&
			    score.uncovered <= 2 && !subject.nr_notes)
		TH_LOG("%s: %.1f points, cliff %.2f, %u uncovered, %zu notes",
		       cpu_shape_names[pattern.shape], score.error, score.cliff,
		       score.uncovered, subject.nr_notes);
		EXPECT_NEAR(1, score.references, 0.03);
	}
}

TEST(watches_that_are_given_up_do_not_shorten_the_curve)
{
	struct cpu_pattern pattern = { RANDOM_WORDS, 32 * LINES };
	struct cpu_replay replay = replay_of(&pattern, 8 * TICKS);
	struct cpu_score score = score_of(&replay, &steady);
	size_t censored = 0, i;

	for (i = 0; i < logged.nr_watches; i++)
		censored += logged.watches[i].outcome == CENSORED;
	EXPECT_GT(censored, logged.nr_watches / 20);
	EXPECT_NEAR(0, score.error, 4);
}

/* Negative times are censored. The products are written out. */
TEST(survival_is_that_of_kaplan_and_meier)
{
	static const int weeks[] = { 6,	  6,   6,   -6,	 7,   -9,  10,
				     -10, -11, 13,  16,	 -17, -19, -20,
				     22,  23,  -25, -32, -32, -34, -35 };
	struct logged_watch watches[ARRAY_SIZE(weeks)];
	struct sample_log study = { .watches = watches,
				    .nr_watches = ARRAY_SIZE(weeks) };
	autofree struct wait *waits = NULL;
	double by_week_10 = 0;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(weeks); i++)
		watches[i * 5 % ARRAY_SIZE(weeks)] = (struct logged_watch){
			.at.escapes = 1,
			.lasted_ns = abs(weeks[i]),
			.outcome = weeks[i] < 0 ? CENSORED : SEVERAL_WORDS,
		};
	waits = waits_from(&study);
	EXPECT_NEAR(18. / 21 * 16 / 17 * 14 / 15 * 11 / 12 * 10 / 11 * 6 / 7 *
			    5 / 6,
		    survival_masses(waits, ARRAY_SIZE(weeks)), 1e-12);
	for (i = 0; waits[i].watch->lasted_ns <= 10; i++)
		by_week_10 += waits[i].mass;
	EXPECT_NEAR(1 - 18. / 21 * 16 / 17 * 14 / 15, by_week_10, 1e-12);
}

/* Loops over two arrays at once, so that waits of two lengths are mixed. */
static u64 interleaved_address(const void *data, u64 index)
{
	return LINE_BYTES * SPREAD *
	       (index % 2 ? index / 2 % LINES :
			    LINES + index / 2 % (LINES / 4));
}

TEST(waits_of_two_lengths_are_two_phases_only_if_they_take_turns)
{
	struct cpu_pattern pattern = { PHASES, LINES };
	struct cpu_replay replay = replay_of(&pattern, TICKS);
	struct phases phases;

	record(&replay, &steady);
	phases_find(&phases, &logged);
	ASSERT_EQ(2, phases.count);
	EXPECT_NEAR(0.5, phases.kinds[0].escapes, 0.05);
	phases_free(&phases);

	replay.address = interleaved_address;
	record(&replay, &steady);
	phases_find(&phases, &logged);
	EXPECT_EQ(1, phases.count);
	phases_free(&phases);
}

TEST(an_unknown_speed_comes_from_lines_that_are_sampled_twice)
{
	static const enum cpu_shape shapes[] = { LOOP_OF_WORDS, RANDOM_WORDS,
						 POINTER_CHASE, EIGHTY_TWENTY };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(shapes); i++) {
		struct cpu_pattern pattern = { shapes[i], LINES };
		struct cpu_replay replay = replay_of(&pattern, TICKS);
		struct cpu_score score;

		replay.instruction_ns = i % 2 ? 0.4 : 7;
		replay.period_ns *= replay.instruction_ns;
		score = score_of(&replay, &uneven);
		EXPECT_NEAR(1, score.references, 0.25);
		EXPECT_EQ(0, score.uncovered);
		EXPECT_TRUE(noted("time-weighted") && noted("are estimates"));
	}
}

/* Hot lines that are soon dropped, as in a sort, beside a slow stream. */
static u64 drifting_address(const void *data, u64 index)
{
	u64 hot = index / 100000 * 256 + index % 251;

	return LINE_BYTES *
	       (index % 16 ? hot : BIT_ULL(20) + index / 16 % LINES);
}

TEST(lines_that_come_and_go_widen_the_error_of_the_speed)
{
	struct cpu_replay replay = replay_of(NULL, TICKS);
	struct estimate estimate;

	replay.address = drifting_address;
	cpu_replay_run(&replay, &logged);
	estimate_from(&estimate, &logged, &uneven);
	EXPECT_TRUE(estimate.scale.error > 1);
	EXPECT_NEAR(0, log(estimate.scale.factor), log1p(estimate.scale.error));
}

TEST(without_such_lines_sizes_are_flagged_as_upper_bounds)
{
	struct cpu_pattern pattern = { POINTER_CHASE, 64 * LINES };
	struct cpu_replay replay = replay_of(&pattern, TICKS / 4);
	struct cpu_score score = score_of(&replay, &uneven);

	EXPECT_GE(score.references, 1);
	EXPECT_EQ(0, score.uncovered);
	EXPECT_TRUE(noted("all sizes are upper bounds"));
	record(&replay, &(struct speed){ 1.1, 1 });
	EXPECT_TRUE(noted("up to 256 times too high"));
}

/* The waits last from a tenth of a trap's time to some tens of times that. */
TEST(waits_as_short_as_a_trap_are_within_the_error_and_noted)
{
	static const enum cpu_shape shapes[] = { LOOP_OF_WORDS, RANDOM_WORDS,
						 POINTER_CHASE, EIGHTY_TWENTY };
	static const double traps_ns[] = { 40000, 10000, 2500, 625 };
	size_t nr_shapes = ARRAY_SIZE(shapes), seed;

	for (seed = 0; seed < ARRAY_SIZE(traps_ns) * nr_shapes; seed++) {
		struct cpu_pattern pattern = { shapes[seed % nr_shapes],
					       LINES };
		struct cpu_replay replay = replay_of(&pattern, TICKS);
		struct estimate estimate;
		struct cpu_score score;
		double within;

		replay.seed = seed;
		replay.trap_ns = traps_ns[seed / nr_shapes];
		score = score_of(&replay, &uneven);
		estimate_from(&estimate, &logged, &uneven);
		within = 1 + estimate.scale.error;
		EXPECT_TRUE(!score.uncovered && score.references <= within &&
			    score.references * within *
					    estimate.scale.stretch >=
				    0.95)
		TH_LOG("%s, %.0f ns: %u uncovered, references x %.3f, within %.1f and %.1f",
		       cpu_shape_names[pattern.shape], replay.trap_ns,
		       score.uncovered, score.references, within,
		       estimate.scale.stretch);
		if (replay.trap_ns > LINES * SPACING)
			EXPECT_TRUE(noted("too soon to be timed"));
		if (score.references * within < 0.6)
			EXPECT_TRUE(noted("too low by a further factor"));
		free(estimate.points);
	}
}

/* Hot lines, and one reference in sixteen to a far larger loop. */
static u64 hot_beside_cold_address(const void *data, u64 index)
{
	return LINE_BYTES * SPREAD *
	       (index % 16 ? index % 251 : 256 + index / 16 % (32ULL * LINES));
}

TEST(brief_waits_leave_the_error_small_at_large_sizes)
{
	struct cpu_replay replay = replay_of(NULL, 4ULL * TICKS);
	struct curve curve;
	struct curve_point point;

	replay.address = hot_beside_cold_address;
	replay.trap_ns = 2500;
	record(&replay, &uneven);
	EXPECT_TRUE(noted("too low by a further factor"));
	ASSERT_EQ(0, lru_curve(&curve, &subject));
	point = curve_at(&curve, 24 * LINES);
	EXPECT_NEAR(1.0 / 16, point.misses, point.error);
	/* A few times the hot lines' size, their doubt is over. */
	EXPECT_NEAR(0, curve_at(&curve, LINES).error, 2.0 / 16);
	curve_free(&curve);
}

TEST(a_pmus_samples_give_the_curve_though_they_come_late)
{
	static const enum cpu_shape shapes[] = { LOOP_OF_WORDS, RANDOM_WORDS,
						 POINTER_CHASE };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(shapes); i++) {
		struct cpu_pattern pattern = { shapes[i], LINES };
		struct cpu_replay replay = replay_of(&pattern, 2 * TICKS);
		struct cpu_score score;

		replay.skid = 20;
		score = score_of(&replay, NULL);
		EXPECT_NEAR(1, score.references, 0.01);
		EXPECT_NEAR(0, score.cliff, 0.2);
		EXPECT_NEAR(0, score.error, 6);
		EXPECT_EQ(0, score.uncovered);
		EXPECT_TRUE(noted("not yet run on hardware"));
	}
}

TEST(a_long_recording_stays_in_bounded_memory_and_right)
{
	struct cpu_pattern pattern = { EIGHTY_TWENTY, LINES };
	struct cpu_replay replay = replay_of(&pattern, 2 * TICKS);

	replay.period_ns =
		(double)replay.references * SPACING / LOG_MAX_TICKS / 1.05;
	EXPECT_NEAR(0, score_of(&replay, &steady).error, 2);
	EXPECT_EQ(2, logged.tick_stride);
	EXPECT_LT(logged.nr_ticks, LOG_MAX_TICKS);
}

TEST(a_scan_that_never_returns_is_all_first_touches_and_says_so)
{
	struct cpu_pattern pattern = { LOOP_OF_LINES, BIT_ULL(30) };
	struct cpu_replay replay = replay_of(&pattern, TICKS);
	const struct point *last;

	record(&replay, &steady);
	last = &subject.points[subject.nr_points - 1];
	EXPECT_NEAR(1, last->miss_ratio, 1e-6);
	EXPECT_NEAR(1, last->size / (double)replay.references, 0.05);
	EXPECT_TRUE(noted("are upper bounds"));
}

TEST(few_samples_are_a_warning_and_fewer_are_no_curve)
{
	struct cpu_pattern pattern = { RANDOM_WORDS, LINES };
	struct cpu_replay replay = replay_of(&pattern, 30);

	EXPECT_EQ(0, score_of(&replay, &steady).uncovered);
	EXPECT_TRUE(noted("too few samples"));
	replay = replay_of(&pattern, 5);
	record(&replay, &steady);
	EXPECT_EQ(0, subject.nr_points);
	EXPECT_TRUE(noted("too few samples for a curve"));
}

TEST(a_busy_32_bit_target_is_not_told_that_it_has_too_few_samples)
{
	struct cachefit_watch ring[CACHEFIT_WATCH_RING] = {};
	struct cachefit_tick tick = { .weight = PERIOD };
	struct burst unforeseen = {};
	struct sample sample;

	sample_log_init(&logged, ring, 1, 1);
	burst_sample(&unforeseen, PERIOD, &sample);
	while (logged.all_ticks < TICKS) {
		tick.clock_ns += PERIOD;
		sample_log_take_burst(&logged, &tick, &unforeseen, &sample);
	}
	describe_recording(&subject, &logged, NULL, &uneven);
	EXPECT_EQ(0, subject.nr_points);
	EXPECT_TRUE(noted("there is no curve") && noted("32-bit code"));
	EXPECT_FALSE(noted("too few samples"));
}

TEST(samples_that_were_lost_are_noted_with_the_cause)
{
	struct cpu_pattern pattern = { POINTER_CHASE, LINES };
	struct cpu_replay replay = replay_of(&pattern, 200);

	cpu_replay_run(&replay, &logged);
	logged.refuted = logged.all_watches;
	logged.blind_ticks = logged.all_ticks;
	logged.disturbed = logged.all_watches;
	describe_recording(&subject, &logged, NULL, &steady);
	EXPECT_EQ(3, subject.nr_notes);
	EXPECT_TRUE(noted("never came") && noted("cannot be foreseen") &&
		    noted("the same addresses"));
}

TEST(copies_are_noted_only_where_they_run_faster_than_other_code)
{
	struct cpu_pattern pattern = { POINTER_CHASE, LINES };
	struct cpu_replay replay = replay_of(&pattern, 200);

	record(&replay, &uneven);
	logged.copying_ticks = logged.all_ticks / 10;
	describe_recording(&subject, &logged, NULL, &steady);
	EXPECT_FALSE(noted("large copies"));
	describe_recording(&subject, &logged, NULL, &uneven);
	EXPECT_TRUE(noted("large copies"));
}

TEST(only_large_gaps_in_a_recording_are_noted)
{
	logged.clock_ns = 9e9;
	describe_coverage(&subject, &logged,
			  &(struct coverage){ 0, 10e9, 100, 99, 1e9 });
	describe_coverage(&subject, &logged,
			  &(struct coverage){ .user_ns = NAN });
	describe_coverage(&subject, &(struct sample_log){},
			  &(struct coverage){ .user_ns = 5e7 });
	EXPECT_EQ(0, subject.nr_notes);
	describe_coverage(&subject, &logged,
			  &(struct coverage){ 3, 36e9, 100, 40, 0 });
	EXPECT_TRUE(noted("left out 3 of the CPUs") && noted("at least 75") &&
		    noted("for only 40"));

	/* Time in the kernel hides a stall from the scheduler's count. */
	describe_coverage(&subject, &logged,
			  &(struct coverage){ .user_ns = 7e9,
					      .stalled_ns = 6e9 });
	EXPECT_TRUE(noted("at least 40"));
}

TEST(a_saved_profile_has_its_source_samples_rate_and_error)
{
	struct cpu_pattern pattern = { POINTER_CHASE, LINES };
	struct cpu_replay replay = replay_of(&pattern, 50);
	struct profile profile;

	record(&replay, &steady);
	profile_init(&profile, SOURCE_CPU, LINE_BYTES);
	subject.kind = SUBJECT_COMMAND;
	subject.name = xstrdup("chase");
	*append(profile.subjects, profile.nr_subjects) = subject;
	ASSERT_EQ(0, profile_save(&profile, "chase.json", &console));
	EXPECT_SAYS(subject.method, "cpu-clock");
	EXPECT_SAYS(subject.method, "references in each second");
	EXPECT_NEAR(3 * PERIOD / 1e3,
		    strtod(strstr(subject.method, "phases last ") +
				   strlen("phases last "),
			   NULL),
		    5);
	EXPECT_RUNS("cachefit curve chase.json --sizes 32K,128K --json");
	EXPECT_NEAR(1, result("references") / (double)replay.references, 0.03);
	EXPECT_NEAR(1, result("points.0.miss_ratio"), 0.01);
	EXPECT_NEAR(0, result("points.1.miss_ratio"), 0.01);
	EXPECT_TRUE(result("points.1.error") > 0.02);
	EXPECT_SAYS(ran.err, "too few samples");
	profile_free(&profile);
}

TEST_MAIN
