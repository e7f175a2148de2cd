// SPDX-License-Identifier: GPL-2.0-or-later
/* 'cachefit loops' as a user runs it: counts, limits, sweeps and profiles. */
#include "lib/harness.h"

#include "util/alloc.h"

#define KERNELS "cachefit loops \"$TOP\"/tests/fixtures/loops.c.txt "
#define LOOPS "cachefit loops kernel.c "

/* Reads and writes n doubles, t times over. */
static void write_scans(void)
{
	write_text("kernel.c", "void scans(long t, long n, double *x)\n"
			       "{\n"
			       "\tfor (long pass = 0; pass < t; pass++)\n"
			       "\t\tfor (long i = 0; i < n; i++)\n"
			       "\t\t\tx[i] += 1;\n"
			       "}\n");
}

static long long whole(const char *path)
{
	return json_integer_value(result_at(path));
}

TEST(hard_kernels_match_brute_force)
{
	static const char *const kernels[] = {
		"tiled_product -DN=50",
		"flat_product -DN=51",
		"triangular -DN=150",
		"intervals -DN=150",
		"red_black",
		"tiled_transpose",
		"time_skewed",
		"pairs -DN=50",
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(kernels); i++) {
		EXPECT_RUNS(KERNELS
			    "--function %s --caches 192,2K,24K --check --json",
			    kernels[i]);
		EXPECT_IS(true, result("checked"));
		EXPECT_GT(result("caches.0.capacity_misses"), 0);
	}
}

/*
 * With a row too long for the cache, a[i][k] misses once in 8 and b[k][j] every
 * time, while c[i][j] stays. With room for a row and a column, only b misses.
 */
TEST(a_product_of_a_million_rows_has_its_closed_form)
{
	const long long n = 1000000, lines = n * n / 8;
	double operations;

	EXPECT_RUNS(KERNELS "--function product -DN=2000 --json");
	operations = result("operations");
	EXPECT_RUNS(KERNELS
		    "--function product -DN=%lld --caches 32K,1G --json",
		    n);
	EXPECT_EQ(4 * n * n * n, whole("accesses"));
	EXPECT_EQ(3 * lines, whole("compulsory"));
	EXPECT_EQ((n - 1) * lines + (8 * n - 1) * lines,
		  whole("caches.0.capacity_misses"));
	EXPECT_EQ((n - 1) * lines, whole("caches.1.capacity_misses"));
	EXPECT_LT(result("operations"), 2 * operations);
}

TEST(a_cache_of_just_the_data_hits_and_one_line_less_misses)
{
	write_scans();
	EXPECT_RUNS(LOOPS
		    "--param t=5 --param n=800 --caches 6400,6399 --json");
	EXPECT_IS(8000, result("accesses"));
	EXPECT_IS(100, result("compulsory"));
	EXPECT_IS(0, result("caches.0.capacity_misses"));
	EXPECT_IS(6399, result("caches.1.bytes"));
	EXPECT_IS(400, result("caches.1.capacity_misses"));

	EXPECT_RUNS(LOOPS "--param t=5 --param n=800 --caches 1K --line 128");
	EXPECT_SAYS(ran.out, "5 x[i] += 1; 4,000 50 200 > read x[i]");
	EXPECT_SAYS(ran.out, "1 KiB 8,000 50 200 250 3.1%");
	EXPECT_RUNS(LOOPS "--param t=5 --param n=800 --caches 1K --csv");
	EXPECT_SAYS(ran.out, "5,4,\"x[i]\",\"read\",4000,100,1024,400");
}

TEST(counts_do_not_overflow)
{
	write_scans();
	EXPECT_RUNS(LOOPS "--param t=2147483647 --param n=2147483648");
	EXPECT_SAYS(ran.out, "9,223,372,032,559,808,512");
	EXPECT_REFUSED(1, "would overflow",
		       LOOPS "--param t=2147483648 --param n=2147483648");
	EXPECT_REFUSED(1, "limited to 10^12",
		       LOOPS "--param t=2000000 --param n=2000000 --check");
}

TEST(the_fallback_is_announced_and_exact)
{
	double misses;

	EXPECT_RUNS(KERNELS "--function triangular --caches 4K --json");
	EXPECT_STREQ("", ran.err);
	misses = result("caches.0.capacity_misses");
	EXPECT_RUNS(
		KERNELS
		"--function triangular --caches 4K --json --check --budget %.0f",
		result("operations") / 2);
	EXPECT_SAYS(ran.err, "budget of operations ran out; falling back");
	EXPECT_STREQ("brute-force", json_string_value(result_at("method")));
	EXPECT_IS(false, result("checked"));
	EXPECT_IS(misses, result("caches.0.capacity_misses"));
}

TEST(a_sweep_marks_the_value_with_the_fewest_misses)
{
	double misses;

	/* Two tiles of 8 or 16 fit 8 KiB, and the larger are read less often. */
	EXPECT_RUNS(
		KERNELS
		"--function tiled_product -DN=128 --caches 8K -DTILE=64 --json");
	misses = result("caches.0.capacity_misses");
	EXPECT_RUNS(
		KERNELS
		"--function tiled_product -DN=128 --caches 8K --sweep TILE=8..16:8,64 --json");
	EXPECT_IS(16, result("best_value"));
	EXPECT_IS(true, result("sweep.1.best"));
	EXPECT_IS(false, result("sweep.2.best"));
	EXPECT_IS(misses, result("sweep.2.caches.0.capacity_misses"));
	EXPECT_IS(result("sweep.1.caches.0.misses"), result("caches.0.misses"));

	write_scans();
	EXPECT_RUNS(LOOPS "--param n=800 --caches 1K --sweep t=3,2");
	EXPECT_SAYS(ran.out, "3 4,800 100 200 2 3,200 100 100 <- best");
	write_text(
		"kernel.c",
		"#define T 4\n"
		"void f(int *x) { for (int i = 0; i < T; i++) x[i] = 0; }\n");
	EXPECT_REFUSED(1, "kernel.c:1:9: this definition overrides the swept T",
		       LOOPS "--sweep T=8,16");
}

TEST(a_sweep_gives_the_warnings_of_every_value)
{
	write_text(
		"kernel.c",
		"void f(int n, int m[][8]) { for (int i = 0; i < n; i++) m[0][i] = 0; }\n");
	EXPECT_RUNS(LOOPS "--sweep n=4,8");
	EXPECT_STREQ("", ran.err);
	EXPECT_RUNS(LOOPS "--sweep n=8,16");
	EXPECT_SAYS(ran.err, "m[0][i] goes outside its row");
	EXPECT_RUNS(LOOPS "--param n=8 --sweep MISSPELT=8,16");
	EXPECT_SAYS(ran.err, "every value of MISSPELT gives the same counts");
}

static void expect_same_curve(struct __test_metadata *_metadata,
			      const char *kernel, double tolerance)
{
	const char *sizes = "32K,1M,704B,9792B,12352B,77K,401K";
	json_auto_t *caches = NULL;
	json_t *cache;
	size_t i;

	EXPECT_RUNS(KERNELS "--function %s --caches %s --json", kernel, sizes);
	caches = json_incref(result_at("caches"));
	EXPECT_RUNS(KERNELS "--function %s -o profile.json", kernel);
	EXPECT_RUNS("cachefit curve profile.json --sizes %s --json", sizes);
	EXPECT_EQ(7, json_array_size(caches));
	json_array_foreach(caches, i, cache) {
		autofree char *path = xasprintf("points.%zu.misses", i);
		double misses =
			json_number_value(json_object_get(cache, "misses"));

		EXPECT_NEAR(misses, result(path),
			    i < 2 ? 0 : misses * tolerance);
	}
}

TEST(a_profile_gives_the_curve)
{
	expect_same_curve(_metadata, "triangular", 0);
	expect_same_curve(_metadata, "product -DN=1000", 0.01);
	EXPECT_RUNS(
		"cp profile.json other.json &&"
		" cachefit llc profile.json other.json --cache 16M --ways 16 --json");
	EXPECT_IS(8, result("shares.0.ways"));
	EXPECT_RUNS(
		"printf 'name,price,capacity,latency\\nSRAM,1,1MiB,2ns\\nDRAM,1,1GiB,90ns\\n' >parts.csv &&"
		" cachefit plan profile.json --devices parts.csv --budget 9 --json");
	EXPECT_GE(result("levels.0.bytes"), 8000000);
}

TEST(bad_usage_is_refused_and_nothing_is_lost)
{
	static const char *const cases[][2] = {
		{ "other.c", "name one C file" },
		{ "--caches 32", "holds no line of 64" },
		{ "--line 0", "whole number of bytes" },
		{ "--param n", "expected a name, then =" },
		{ "--param n=1 --param n=2", "has a value already" },
		{ "--sweep n=9..1", "a range must rise" },
		{ "--sweep n=1..1001", "at most 1,000 values" },
	};
	size_t i;

	write_scans();
	for (i = 0; i < ARRAY_SIZE(cases); i++)
		EXPECT_REFUSED(2, cases[i][1], LOOPS "%s", cases[i][0]);
	EXPECT_REFUSED(1, "absent.c: cannot read", "cachefit loops absent.c");
	EXPECT_REFUSED(1, "is the source", LOOPS "-o kernel.c");
	write_text("old.json", "old");
	EXPECT_REFUSED(1, "make no access",
		       LOOPS "--param t=0 --param n=8 -o old.json");
	EXPECT_RUNS("cat old.json");
	EXPECT_STREQ("old", ran.out);
}

TEST(without_its_package_it_says_what_to_install)
{
	must_run("mkdir alone && cp \"$(command -v cachefit)\" alone");
	EXPECT_REFUSED(1, "install the package cachefit-loops",
		       "PATH=alone cachefit loops kernel.c");
	EXPECT_RUNS("PATH=alone cachefit loops --help");
	EXPECT_RUNS("ldd alone/cachefit");
	EXPECT_FALSE(says(ran.out, "clang") || says(ran.out, "libisl"));

	write_scans();
	EXPECT_RUNS("alone/" LOOPS "--param t=1 --param n=8");
}

TEST_MAIN
