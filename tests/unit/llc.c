// SPDX-License-Identifier: GPL-2.0-or-later
/* 'cachefit llc' as a user runs it, on traces and on directories like resctrl. */
#include "lib/harness.h"

#include <fcntl.h>
#include <sys/file.h>

#include "lib/made_profile.h"
#include "lib/oracle.h"
#include "lib/resctrl_fixture.h"
#include "util/alloc.h"

#define LENGTH 12000
/* A way holds 64 lines. */
#define WAY_BYTES 4096
#define LLC "cachefit llc zipf loop scan "
#define CACHE "--cache 48K --ways 12 "

static const struct {
	const char *name;
	enum pattern pattern;
	u32 lines;
} traces[] = {
	{ "zipf", PATTERN_ZIPF, 700 },
	{ "loop", PATTERN_LOOP, 400 },
	{ "scan", PATTERN_LOOP, 6000 },
};

static const struct resctrl_fixture intel = {
	.ways = 14,
	.way_bytes = WAY_BYTES,
	.domains = "0 2",
	.classes = 16,
	.io = 0x3000,
	.least_ways = 1,
};

static u32 *stream_of(size_t index)
{
	return pattern_stream(traces[index].pattern, traces[index].lines,
			      LENGTH, 1);
}

static void write_traces(void)
{
	size_t i, j;

	for (i = 0; i < ARRAY_SIZE(traces); i++) {
		autofree u32 *stream = stream_of(i);
		FILE *file = fopen(traces[i].name, "we");

		must(file);
		for (j = 0; j < LENGTH; j++)
			fprintf(file, " L %08x,8\n", 0x400000 + stream[j] * 64);
		must(!fclose(file));
	}
}

static double true_misses(size_t index, u32 lines)
{
	autofree u32 *stream = stream_of(index);

	return (double)oracle_misses(stream, LENGTH, traces[index].lines,
				     lines);
}

/* Of the first two traces, which take turns in one cache. */
static double misses_together(u32 lines)
{
	autofree u32 *first = stream_of(0);
	autofree u32 *second = stream_of(1);
	u32 both[2 * LENGTH];
	size_t i;

	for (i = 0; i < LENGTH; i++) {
		both[2 * i] = first[i];
		both[2 * i + 1] = traces[0].lines + second[i];
	}
	return (double)oracle_misses(both, ARRAY_SIZE(both),
				     traces[0].lines + traces[1].lines, lines);
}

#define EXPECT_MASKS(first, second, third)                          \
	do {                                                        \
		EXPECT_STREQ(first, result_text("shares.0.mask"));  \
		EXPECT_STREQ(second, result_text("shares.1.mask")); \
		EXPECT_STREQ(third, result_text("shares.2.mask"));  \
	} while (0)

TEST(it_crosses_the_cliff_and_its_figures_are_a_simulators)
{
	double least = INFINITY;
	u32 zipf, loop;

	write_traces();
	for (zipf = 1; zipf <= 10; zipf++) {
		for (loop = 1; zipf + loop <= 11; loop++)
			least = fmin(least, true_misses(0, 64 * zipf) +
						    true_misses(1, 64 * loop) +
						    LENGTH);
	}
	EXPECT_RUNS(LLC CACHE "--json");
	EXPECT_MASKS("f", "7f0", "800");
	EXPECT_NEAR(least, result("advised.misses"), 1e-6);
	EXPECT_NEAR(true_misses(0, 256) / LENGTH, result("shares.0.miss_ratio"),
		    1e-9);
	EXPECT_NEAR(1 - least / (true_misses(0, 256) + 2 * LENGTH),
		    result("gain_over_equal"), 1e-9);
	EXPECT_IS(1, result("shares.1.unmanaged_miss_ratio"));
	EXPECT_IS(true, result("helps"));

	EXPECT_RUNS(LLC CACHE);
	EXPECT_SAYS(ran.out, "Partitioning should help");
	EXPECT_SAYS(ran.out, "taken to span the same time");
	EXPECT_SAYS(ran.out, "cachefit-2-loop/schemata L3:0=7f0");
	EXPECT_SAYS(ran.out, "pqos -I -e 'llc:1=0xf;llc:2=0x7f0;llc:3=0x800;'");
	EXPECT_RUNS("cachefit llc zipf zipf " CACHE);
	EXPECT_SAYS(ran.out, "Partitioning would not help");
	EXPECT_FALSE(says(ran.out, "only a trial"));
	/* Two loops that only just fit together. */
	EXPECT_RUNS("cachefit llc loop loop --cache 51K --ways 2");
	EXPECT_SAYS(ran.out, "only a trial can settle it");
}

TEST(options_move_the_ways)
{
	write_traces();
	EXPECT_RUNS(LLC CACHE "--weight zipf=50 --json");
	EXPECT_IS(10, result("shares.0.ways"));
	EXPECT_RUNS(LLC CACHE
		    "--references 1=1e9 --references loop=1e6 --json");
	EXPECT_IS(10, result("shares.0.ways"));
	EXPECT_NEAR(5.005e8, result("shares.2.rate"), 1);
	EXPECT_SAYS(ran.err, "scan: it has no duration");
	EXPECT_RUNS(LLC CACHE "--min-ways scan=3 --json");
	EXPECT_MASKS("3", "1fc", "e00");
	EXPECT_RUNS(
		LLC CACHE
		"--objective fair --references 1=1e9 --references 2=1 --json");
	EXPECT_IS(7, result("shares.1.ways"));

	/* The loop's 400 lines fit in the private cache, or across both. */
	EXPECT_RUNS(LLC CACHE "--private 25K --json");
	EXPECT_NEAR(400.0 / LENGTH, result("shares.1.private_miss_ratio"),
		    1e-9);
	EXPECT_IS(1, result("shares.1.ways"));
	EXPECT_RUNS(LLC CACHE "--private 8K --victim --json");
	EXPECT_IS(5, result("shares.1.ways"));
	EXPECT_NEAR(true_misses(0, 128 + 6 * 64) / LENGTH,
		    result("shares.0.miss_ratio"), 1e-9);

	/* Random replacement hits on a loop that is too long for LRU. */
	EXPECT_RUNS(
		"cachefit llc loop --cache 12800B --ways 4 --policy random --json");
	EXPECT_NEAR(0.797, result("shares.0.miss_ratio"), 0.02);
}

TEST(profiles_compete_by_their_rates)
{
	int i;

	for (i = 0; i < 2; i++) {
		struct profile profile =
			made_profile(PATTERN_LOOP, 400, LENGTH, 1);
		struct subject *subject = profile.subjects;

		profile.source = SOURCE_CPU;
		profile.unit_bytes = 64;
		subject->kind = SUBJECT_COMMAND;
		subject->seconds = i ? 1 : 2;
		*append(subject->points, subject->nr_points) =
			(struct point){ 390, 1, 0.01 };
		*append(subject->points, subject->nr_points) =
			(struct point){ 400, 0.1, 0.01 };
		save_and_free(&profile, i ? "fast" : "slow");
	}
	EXPECT_RUNS("cachefit llc slow fast " CACHE "--json");
	EXPECT_STREQ("fast", result_text("shares.1.name"));
	EXPECT_IS(1, result("shares.0.miss_ratio"));
	EXPECT_NEAR(0.1, result("shares.1.miss_ratio"), 1e-9);
	EXPECT_NEAR(LENGTH * (0.5 + 0.1), result("advised.misses"), 1e-6);
}

TEST(intel_is_set_and_put_back)
{
	autofree char *before =
		(write_traces(), make_resctrl("r", &intel), snapshot_of("r"));
	autofree char *planned = NULL;
	autofree char *after = NULL;

	EXPECT_RUNS(LLC "--resctrl r");
	EXPECT_SAYS(ran.out, "ways 3000 are left out");
	planned = snapshot_of("r");
	EXPECT_STREQ(before, planned);

	EXPECT_RUNS(LLC "--resctrl r --apply --json");
	EXPECT_MASKS("f", "7f0", "800");
	EXPECT_RUNS("cat r/cachefit-2-loop/schemata");
	EXPECT_STREQ("L3:0=7f0;2=7f0\n", ran.out);
	EXPECT_RUNS(LLC "--resctrl r --apply --rest 2 --move loop=%d",
		    getpid());
	EXPECT_RUNS("cat r/schemata r/cachefit-1-zipf/schemata");
	EXPECT_SAYS(ran.out, "L3:0=3c00;2=3c00 MB:0= 100;2= 100 L3:0=3;2=3");
	EXPECT_RUNS("grep -x %d r/cachefit-2-loop/tasks", getpid());
	EXPECT_REFUSED(1, "give --rest again", LLC "--resctrl r --apply");
	EXPECT_REFUSED(1, "run --revert first",
		       "cachefit llc zipf loop --resctrl r --apply --rest 2");

	EXPECT_RUNS("cachefit llc --resctrl r --revert");
	after = snapshot_of("r");
	EXPECT_STREQ(before, after);
	EXPECT_RUNS(LLC "--resctrl r --revert");
	EXPECT_SAYS(ran.out, "nothing to take back");
}

TEST(each_kind_of_machine_gets_masks_that_it_takes)
{
	struct resctrl_fixture machine = intel;

	write_traces();
	machine.cdp = true;
	machine.least_ways = 2;
	make_resctrl("r", &machine);
	EXPECT_RUNS(LLC
		    "--resctrl r --apply && cat r/cachefit-3-scan/schemata");
	EXPECT_SAYS(ran.out, "L3CODE:0=c00;2=c00 L3DATA:0=c00;2=c00");

	/* Under SNC-2, a way holds half as much for each node. */
	machine = intel;
	machine.way_bytes *= 2;
	machine.clusters = 2;
	make_resctrl("r", &machine);
	EXPECT_RUNS(LLC "--resctrl r --json");
	EXPECT_IS(WAY_BYTES, result("way_bytes"));
	EXPECT_MASKS("f", "7f0", "800");

	/* AMD would take an empty mask, and takes one with a gap. */
	machine = (struct resctrl_fixture){ .ways = 14,
					    .way_bytes = WAY_BYTES,
					    .domains = "0 1 4 5",
					    .classes = 16,
					    .amd = true };
	make_resctrl("r", &machine);
	add_resctrl_group("r", "x", "exclusive", "L3:0=40;1=40;4=80;5=40");
	add_resctrl_group("r", "y", "pseudo-locksetup", "L3:uninitialized");
	EXPECT_RUNS(LLC "--resctrl r --json");
	EXPECT_MASKS("f", "1f30", "2000");
	EXPECT_STREQ("L3:0=f;1=f;4=f;5=f", result_text("shares.0.schemata"));

	make_resctrl("r", &intel);
	add_resctrl_group("r", "x", "pseudo-locked", "L3:2=2");
	EXPECT_RUNS(LLC "--resctrl r --json");
	EXPECT_MASKS("c", "7f0", "800");
}

TEST(workloads_share_when_classes_run_out)
{
	char name[] = "g0";

	write_traces();
	make_resctrl("r", &intel);
	/* Memory bandwidth has 8 classes, and the default group takes one. */
	for (; name[1] < '5'; name[1]++)
		add_resctrl_group("r", name, "shareable", "L3:0=3000;2=3000");
	/* This one has none. */
	add_resctrl_group("r", "locked", "pseudo-locked", "L2:0=1");
	EXPECT_RUNS(LLC "--resctrl r --apply --json");
	EXPECT_SAYS(ran.err, "room for only 2 groups");
	/* The scan is kept from the two that can gain. */
	EXPECT_MASKS("7ff", "7ff", "800");
	EXPECT_NEAR(1,
		    result("advised.misses") /
			    (misses_together(11 * 64) + LENGTH),
		    0.01);
	EXPECT_RUNS("cachefit llc --resctrl r --revert");

	add_resctrl_group("r", "g5", "shareable", "L3:0=1;2=1");
	add_resctrl_group("r", "g6", "shareable", "L3:0=1;2=1");
	EXPECT_REFUSED(1, "all 8 classes", LLC "--resctrl r --apply");
	EXPECT_RUNS(LLC "--resctrl r --json");
	EXPECT_MASKS("f", "7f0", "800");
	EXPECT_SAYS(ran.err, "other resctrl groups use the ways 1");
}

/* When it starts, it makes a group for each class, or fails. */
TEST(pqos_is_given_classes_that_it_has_free)
{
	char name[] = "COS1";

	write_traces();
	make_resctrl("r", &intel);
	for (; name[3] < '8'; name[3]++)
		add_resctrl_group("r", name, "shareable",
				  strchr("13", name[3]) ? "L3:0=3000;2=3000" :
							  "L3:0=3fff;2=3fff");
	must_run("cd r && echo 7 >COS1/tasks && echo 00,00 >COS2/cpus &&"
		 " echo 10,00 >COS3/cpus");
	EXPECT_RUNS(LLC "--resctrl r");
	EXPECT_SAYS(ran.out, "-e 'llc:2=0xf;llc:4=0x7f0;llc:5=0x800;'");
	EXPECT_SAYS(ran.out, "'pid:4=PID' # cachefit-2-loop");
	EXPECT_FALSE(says(ran.err, "other resctrl groups"));
	EXPECT_REFUSED(1, "the empty COS groups", LLC "--resctrl r --apply");

	must_run("echo 8 | tee r/COS[456]/tasks");
	EXPECT_RUNS(LLC "--resctrl r");
	EXPECT_SAYS(ran.out, "-e 'llc:2=0x7ff;llc:7=0x800;'");

	must_run("mv r/COS7 r/theirs");
	EXPECT_RUNS(LLC "--resctrl r");
	EXPECT_SAYS(ran.out, "pqos cannot start");
	EXPECT_FALSE(says(ran.out, "pqos -I"));
}

TEST(a_mount_that_cannot_allocate_still_gets_a_plan)
{
	write_traces();
	make_resctrl("r", &intel);
	must_run("rm -r r/info/L3 && mkdir -p empty");
	EXPECT_RUNS(LLC CACHE "--resctrl r --json");
	EXPECT_MASKS("f", "7f0", "800");
	EXPECT_SAYS(ran.err, "rdt=l3cat");
	EXPECT_REFUSED(1, "rdt=l3cat", LLC CACHE "--resctrl r --apply");
	EXPECT_REFUSED(1, "not mounted", LLC CACHE "--resctrl empty --apply");
	EXPECT_REFUSED(1, "absent: No such file", LLC CACHE "--resctrl absent");
}

TEST(it_waits_for_the_lock)
{
	int fd;

	write_traces();
	make_resctrl("r", &intel);
	fd = open("r", O_RDONLY | O_CLOEXEC);
	ASSERT_EQ(0, flock(fd, LOCK_SH));
	EXPECT_RUNS(LLC "--resctrl r");
	EXPECT_RUNS(
		LLC
		"--resctrl r --apply >log 2>&1 & p=$!;"
		" until grep -qs Waiting log || ! kill -0 $p; do sleep 0.1; done;"
		" kill $p && test ! -e r/cachefit-1-zipf");
	close(fd);
}

TEST(bad_input_is_refused)
{
	static const char *const usage[][2] = {
		{ "--ways 65", "from 1 to 64" },
		{ "--cache 30", "a size with a unit" },
		{ "--weight nobody=2", "position from 1 to 3" },
		{ "--weight 1=0", "expected 1e-6" },
		{ "--objective best", "misses or fair" },
		{ "--move 1=1", "goes with --apply" },
		{ "--apply --revert", "give one of" },
		{ "--policy random --conflicts", "lru only" },
		{ "--policy lru,mru", "at most 1" },
	};
	struct profile pages = made_profile(PATTERN_LOOP, 10, 100, 1);
	size_t i;

	write_traces();
	for (i = 0; i < ARRAY_SIZE(usage); i++)
		EXPECT_REFUSED(2, usage[i][1], LLC CACHE "--resctrl r %s",
			       usage[i][0]);
	save_and_free(&pages, "pages");
	EXPECT_REFUSED(1, "not cache lines", "cachefit llc pages " CACHE);
	EXPECT_REFUSED(1, "cannot be met", LLC CACHE "--min-ways 5");

	make_resctrl("r", &intel);
	EXPECT_REFUSED(1, "have 14 bits", LLC CACHE "--resctrl r");
	EXPECT_REFUSED(1, "no process",
		       LLC "--resctrl r --apply --move 1=99999999");
	must_run("mkdir r/cachefit-3-scan");
	EXPECT_REFUSED(1, "no record of making it", LLC "--resctrl r --apply");
	EXPECT_RUNS(
		"cachefit llc --resctrl r --revert && test -d r/cachefit-3-scan");
	write_text("r/.cachefit-llc.undo", "d\t../zipf\t\t\n");
	EXPECT_REFUSED(1, ".undo:1: the record",
		       "cachefit llc --resctrl r --revert");
	must_run("rm r/.cachefit-llc.undo && echo 'L3:0=zz' >>r/schemata");
	EXPECT_REFUSED(1, "schemata:3: expected", LLC "--resctrl r");
	write_text("r/info/L3/cbm_mask", "many\n");
	EXPECT_REFUSED(1, "cbm_mask:1: expected a number", LLC "--resctrl r");
}

TEST_MAIN
