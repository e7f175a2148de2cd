// SPDX-License-Identifier: GPL-2.0-or-later
/* What 'cachefit plan' advises, in cases that can be worked out on paper. */
#include "cli/console.h"
#include "lib/harness.h"

#include "collect/storage.h"
#include "lib/made_profile.h"
#include "util/alloc.h"
#include "util/units.h"

#define PLAN "cachefit plan loop.json --devices shop.csv "
/* A twentieth of the references are first touches. */
#define FIRST 0.05

/* A loop over 48 MiB, beside 32 MiB of other memory, on a host with 64 MiB. */
static struct profile loop(void)
{
	write_text("shop.csv", "name,price,capacity,latency,max,owned\n"
			       "RAM,100,32MiB,1us,4,2\n"
			       "SSD,30,40MiB,100us,,\n"
			       "Disk,50,1GiB,10ms,,\n");
	return made_profile(PATTERN_LOOP, 12288, 20UL * 12288, 1);
}

static void save_loop(void)
{
	struct profile profile = loop();

	save_and_free(&profile, "loop.json");
}

static void add_filesystem(struct subject *subject, enum medium medium)
{
	*append(subject->filesystems, subject->nr_filesystems) =
		(struct filesystem){
			.path = xstrdup("/srv"),
			.type = xstrdup("ext4"),
			.medium = medium,
			.size_bytes = 4ULL << 30,
			.used_bytes = 5ULL << 29,
			.references = subject->reuse.sampled,
		};
}

TEST(it_buys_past_the_cliff_and_leaves_the_rest_unspent)
{
	save_loop();
	EXPECT_RUNS(PLAN "--budget 1000 --json");
	EXPECT_IS(96, result("levels.0.bytes") / MIB);
	EXPECT_IS(0, result("levels.1.bytes"));
	EXPECT_IS(100, result("cost"));
	EXPECT_NEAR(1e-6 + FIRST * 10e-3, result("access_time_s"), 1e-12);
	EXPECT_NEAR(1e-6 + 10e-3, result("today_access_time_s"), 1e-12);
	EXPECT_IS(64, result("memory.page_cache_bytes") / MIB);

	EXPECT_RUNS(PLAN "--budget 1000");
	EXPECT_SAYS(ran.out,
		    "Buy 1 x 32 MiB of RAM. It costs 100. Leave 900 unspent");
	EXPECT_SAYS(ran.out, "goes from 10 ms to 501 us");
	EXPECT_SAYS(ran.out, "24 MiB of anonymous");
	EXPECT_SAYS(ran.err, "beyond the 48 MiB");
}

TEST(a_smaller_budget_buys_whole_ssds_or_nothing)
{
	save_loop();
	EXPECT_RUNS(PLAN "--budget 99 --json");
	EXPECT_IS(2, result("levels.1.pieces_to_buy"));
	EXPECT_NEAR(1e-6 + 100e-6 + FIRST * 10e-3, result("access_time_s"),
		    1e-12);
	EXPECT_IS(100, result("next_step.cost"));
	EXPECT_RUNS(PLAN "--budget 59");
	EXPECT_SAYS(ran.out, "Buy nothing");
	EXPECT_SAYS(ran.out, "The next step up is 601 us for a total of 60");
}

TEST(full_slots_leave_the_ssd)
{
	save_loop();
	EXPECT_RUNS("sed -i s/4,2/2,2/ shop.csv && " PLAN
		    "--budget 1000 --json");
	EXPECT_IS(0, result("levels.0.cost"));
	EXPECT_IS(60, result("cost"));
}

TEST(a_target_is_met_cheaply_or_called_out_of_reach)
{
	save_loop();
	EXPECT_RUNS(PLAN "--target-latency 1ms --json");
	EXPECT_IS(60, result("cost"));
	EXPECT_EXIT(1, PLAN "--target-latency 100us --json");
	EXPECT_IS(false, result("target_met"));
	EXPECT_SAYS(ran.err, "the best possible is 501 us, for 100");
}

TEST(the_recording_supplies_the_data_size)
{
	struct profile profile = loop();

	add_filesystem(profile.subjects, MEDIUM_DISK);
	save_and_free(&profile, "loop.json");
	EXPECT_RUNS(PLAN "--budget 220 --json");
	EXPECT_IS(150, result("levels.2.cost"));
	EXPECT_IS(210, result("cost"));
	EXPECT_RUNS(PLAN "--budget 220 --data 1G --json");
	EXPECT_IS(150, result("cost"));
	EXPECT_REFUSED(1, "the least that will do costs 150",
		       PLAN "--budget 100");
}

TEST(object_storage_may_lie_below_the_disk)
{
	save_loop();
	EXPECT_RUNS("echo 'Objects,1,1GB,80ms,,' >>shop.csv && " PLAN
		    "--budget 60 --data 10GB --json");
	EXPECT_STREQ("Objects", result_text("levels.3.name"));
	EXPECT_IS(1, result("levels.2.pieces_to_buy"));
	EXPECT_NEAR(1e-6 + 10e-3 + FIRST * 80e-3, result("access_time_s"),
		    1e-12);
}

TEST(the_built_in_catalogue_needs_no_set_up_and_says_what_it_assumes)
{
	struct profile profile = loop();

	ASSERT_EQ(0, profile_save(&profile, "loop.json", &console));
	EXPECT_RUNS("cachefit plan loop.json --budget 2000");
	EXPECT_SAYS(ran.out, "Buy 1 x 16 GiB of RAM");
	EXPECT_SAYS(ran.out, "illustrative");
	EXPECT_SAYS(ran.err, "a hard disk is assumed");

	add_filesystem(profile.subjects, MEDIUM_NVME);
	save_and_free(&profile, "loop.json");
	EXPECT_RUNS("cachefit plan loop.json --budget 2000 --json");
	EXPECT_IS(2, json_array_size(result_at("levels")));
	EXPECT_FALSE(says(ran.err, "assumed"));
}

TEST(a_cgroup_is_told_to_raise_its_limit)
{
	struct profile profile = loop();

	profile.subjects->kind = SUBJECT_CGROUP;
	profile.subjects->memory[MEMORY_LIMIT] = 64 << 20;
	profile.subjects->memory[MEMORY_HOST_FREE] = 1 << 30;
	profile.subjects->memory[MEMORY_HOST_TOTAL] = 2U << 30;
	save_and_free(&profile, "loop.json");
	EXPECT_RUNS("cachefit plan loop.json --budget 2000");
	EXPECT_SAYS(ran.out, "Buy nothing");
	EXPECT_SAYS(ran.out, "Raise the memory limit from 64 MiB to 80 MiB");
}

TEST(no_method_shrinks_memory_on_a_blind_reading)
{
	static const char *const signs[] = { "mmap", "direct I/O", "ZFS",
					     NULL };
	static const char *const methods[] = { "curve", "formula" };
	size_t sign, method;

	write_text(
		"bare.csv",
		"name,price,capacity,latency\nRAM,1,1M,1us\nSSD,1,1G,2us\nDisk,0,1T,5ms\n");
	for (sign = 0; sign < ARRAY_SIZE(signs); sign++) {
		struct profile profile =
			made_profile(PATTERN_UNIFORM, 256, 10000, 1);

		profile.subjects->memory[MEMORY_MAPPED] = sign == 0 ? 30 << 20 :
								      0;
		profile.subjects->counts[CACHEFIT_DIRECT] = sign == 1 ? 5000 :
									0;
		profile.zfs_accesses = sign == 2 ? 5000 : 0;
		save_and_free(&profile, "blind.json");
		for (method = 0; method < ARRAY_SIZE(methods); method++) {
			EXPECT_RUNS(
				"cachefit plan blind.json --devices bare.csv --json"
				" --target-latency 1ms --method %s",
				methods[method]);
			EXPECT_EQ(!!signs[sign],
				  result("levels.0.bytes") >= 64 * MIB);
			EXPECT_EQ(!!signs[sign],
				  says(ran.err, signs[sign] ?: "invisible"));
		}
	}
}

TEST(zfs_accesses_are_its_demands_for_data)
{
	write_text("arcstats",
		   "9 1 0x01 147 39984 1 2\nname type data\nhits 4 900\n"
		   "demand_data_hits                4    700\n"
		   "demand_data_misses              4    42\n");
	EXPECT_IS(742, storage_zfs_accesses("arcstats"));
	EXPECT_IS(0, storage_zfs_accesses("absent"));
}

static void save_with_small_pieces(struct profile *profile)
{
	save_and_free(profile, "loop.json");
	write_text(
		"shop.csv",
		"name,price,capacity,latency\nRAM,1,1M,1us\nDisk,0,1T,5ms\n");
}

TEST(a_size_just_past_a_sampled_cliff_is_called_uncertain)
{
	struct profile profile =
		made_profile(PATTERN_LOOP, 12288, 20UL * 12288, 50);

	save_with_small_pieces(&profile);
	EXPECT_RUNS(PLAN "--budget 1000");
	EXPECT_SAYS(ran.out, "or at worst");
	EXPECT_SAYS(ran.err, "very uncertain");
}

TEST(a_budget_of_exactly_the_least_cost_is_enough)
{
	static const char *const methods[] = { "curve", "formula" };
	size_t i;

	write_text(
		"tenths.csv",
		"name,price,capacity,latency\nRAM,1,1G,1us\nDisk,0.1,1G,5ms\n");
	for (i = 0; i < ARRAY_SIZE(methods); i++) {
		EXPECT_RUNS(
			"cachefit plan --alpha 2 --beta 1G --devices tenths.csv"
			" --data 3G --budget 0.3 --json --method %s",
			methods[i]);
		EXPECT_IS(3, result("levels.1.bytes") / GIB);
		EXPECT_NEAR(5e-3, result("access_time_s"), 1e-12);
	}
}

TEST(a_budget_that_buys_no_plan_is_not_called_uncertain)
{
	struct profile profile =
		made_profile(PATTERN_UNIFORM, 16384, 200000, 10);

	save_with_small_pieces(&profile);
	EXPECT_RUNS(PLAN "--sweep 1,2");
	EXPECT_SAYS(ran.out, "too little");
	EXPECT_FALSE(says(ran.err, "uncertain"));
}

TEST(a_sweep_is_no_surer_than_its_plans)
{
	struct profile profile =
		made_profile(PATTERN_UNIFORM, 16384, 200000, 10);
	autofree char *error = NULL;

	save_loop();
	EXPECT_RUNS(PLAN "--sweep 1000,0");
	EXPECT_SAYS(ran.err, "is beyond the 48 MiB");
	EXPECT_FALSE(says(ran.out, "Error"));

	save_and_free(&profile, "loop.json");
	EXPECT_RUNS(PLAN "--budget 0 --json");
	error = xasprintf("+/- %s",
			  format_time(result("access_time_error_s")).text);
	EXPECT_RUNS(PLAN "--sweep 0,1000");
	EXPECT_SAYS(ran.out, error);
}

TEST(a_short_recording_and_a_poor_fit_are_warned_of)
{
	struct profile profile = loop();

	ASSERT_EQ(0, profile_save(&profile, "loop.json", &console));
	EXPECT_RUNS(PLAN "--budget 1000 --method formula");
	EXPECT_SAYS(ran.err, "fits this curve badly");
	EXPECT_FALSE(says(ran.err, "too short"));
	profile.subjects->seconds = 5;
	save_and_free(&profile, "loop.json");
	EXPECT_RUNS(PLAN "--budget 1000 --json");
	EXPECT_SAYS(result_text("warnings.0"), "too short");
}

TEST_MAIN
