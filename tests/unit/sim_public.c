// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The commands against a table of miss counts: those of plain caches on made
 * traces, and those that others have computed on the traces in ../shared.
 */
#include "lib/harness.h"

#include "lib/oracle.h"
#include "lib/plain_cache.h"
#include "lib/trace_files.h"
#include "util/alloc.h"

#define TRACES "\"$TRACES\""
#define KEYS 400
#define LENGTH 4000

static void write_rows(FILE *table, const char *trace, const u32 *stream)
{
	static const char *const policies[] = { "lru", "fifo", "belady" };
	static const u32 sizes[] = { 1, 10, 50, PLAIN_MAX_SIZE };
	u64 distinct = oracle_misses(stream, LENGTH, KEYS, KEYS);
	bool missed[LENGTH];
	size_t i, j;

	for (i = 0; i < ARRAY_SIZE(policies); i++)
		for (j = 0; j < ARRAY_SIZE(sizes); j++)
			fprintf(table, "%s\t%s\t%u\t%d\t%llu\t%llu\n", trace,
				policies[i], sizes[j], LENGTH, distinct,
				plain_replay(policies[i], sizes[j], stream,
					     LENGTH, missed));
}

static void use_made_traces(void)
{
	autofree u32 *stream = plain_stream(KEYS, LENGTH, 1);
	FILE *table = fopen("expected.tsv", "we");
	u64 offsets[LENGTH];
	size_t i;

	must(table && !setenv("TRACES", ".", 1));
	for (i = 0; i < LENGTH; i++)
		offsets[i] = 4096ULL * stream[i];
	fputs("file\tformat\tunit\tpolicy\tsize\treferences\tdistinct\tmisses\n",
	      table);
	write_oracle_general("objects.bin", offsets, LENGTH);
	write_rows(table, "objects.bin\toracleGeneral\tobject", stream);
	write_keys("blocks.csv", "",
		   "128166372003061629,web,0,Read,%llu,4096,10\n", offsets,
		   LENGTH);
	write_rows(table, "blocks.csv\tmsr\tpage4k", stream);
	must(!fclose(table));
}

static bool use_public_traces(void)
{
	autofree char *folder = xasprintf("%s/../shared/traces", getenv("TOP"));

	must(!setenv("TRACES", folder, 1));
	if (!shell("test -r " TRACES "/expected.tsv"))
		return true;
	puts("# ../shared/traces is absent: only the made traces were tried");
	return false;
}

/* A line for each trace and unit: the arguments, and the rows' figures. */
static const char group_rows[] =
	"awk -F'\\t' 'NR > 1 {"
	" run = $1 \" --unit \" ($3 == \"object\" ? $3 : \"4K\");"
	" if (!((run, $4) in seen)) policies[run] = policies[run] \",\" $4;"
	" if (!((run, $5) in seen)) sizes[run] = sizes[run] \",\" $5;"
	" seen[run, $4]; seen[run, $5];"
	" rows[run] = rows[run] \";\" $4 \" \" $5 \" \" $6 \" \" $7 \" \" $8 }"
	" END { for (run in rows) print run, \"--policy\", substr(policies[run], 2),"
	" \"--sizes\", substr(sizes[run], 2) rows[run] }' " TRACES
	"/expected.tsv";

/* The latest result in the form of those figures, each between semicolons. */
static char *result_rows(void)
{
	char *rows = xstrdup(";");
	json_t *policy, *point;
	size_t i, j;

	json_array_foreach(result_at("policies"), i, policy) {
		json_array_foreach(json_object_get(policy, "points"), j,
				   point) {
			autofree char *earlier = rows;

			rows = xasprintf(
				"%s%s %lld %.0f %.0f %lld;", earlier,
				json_string_value(
					json_object_get(point, "policy")),
				json_integer_value(
					json_object_get(point, "size")),
				result("references"), result("distinct"),
				json_integer_value(
					json_object_get(point, "misses")));
		}
	}
	return rows;
}

static void expect_every_row(struct __test_metadata *_metadata)
{
	autofree char *runs = NULL;
	char *rest, *run, *row;
	long checked = 0;

	must_run("%s", group_rows);
	runs = xstrdup(ran.out);
	rest = runs;
	while ((run = strsep(&rest, "\n")) && *run) {
		const char *arguments = strsep(&run, ";");
		autofree char *seen = NULL;

		EXPECT_RUNS("cachefit simulate " TRACES "/%s --json",
			    arguments);
		seen = result_rows();
		while ((row = strsep(&run, ";"))) {
			autofree char *whole = xasprintf(";%s;", row);

			EXPECT_SAYS(seen, whole);
			checked++;
		}
	}
	must_run("wc -l <" TRACES "/expected.tsv");
	EXPECT_EQ(strtol(ran.out, NULL, 10) - 1, checked);
}

TEST(every_row_of_the_expected_counts)
{
	use_made_traces();
	expect_every_row(_metadata);
	if (use_public_traces())
		expect_every_row(_metadata);
}

/* For each trace and unit, it prints "right" or the counts that differ. */
static const char check_curves[] =
	"cd " TRACES " && awk -F'\\t' '$4 == \"lru\" {"
	" run = $1 \" \" ($3 == \"object\" ? $3 : \"4K\");"
	" sizes[run] = sizes[run] \",\" $5; misses[run] = misses[run] \",\" $8 }"
	" END { for (run in sizes) print run, sizes[run], misses[run] }' expected.tsv |"
	" while read file unit sizes misses; do"
	" seen=$(cachefit curve $file --unit $unit --sizes ${sizes#,} --csv |"
	" awk -F, 'NR > 1 { printf \",%s\", $7 }');"
	" test $seen = $misses && echo right || echo $file $misses $seen; done | uniq";

TEST(curve_gives_the_rows_of_lru)
{
	use_made_traces();
	EXPECT_RUNS("%s", check_curves);
	EXPECT_STREQ("right\n", ran.out);
	if (!use_public_traces())
		return;
	EXPECT_RUNS("%s", check_curves);
	EXPECT_STREQ("right\n", ran.out);
}

TEST_MAIN
