// SPDX-License-Identifier: GPL-2.0-or-later
/* Input past a limit, and writes that fail, under a cap on memory and time. */
#include "lib/harness.h"

/* A sanitizer cannot run under a cap on memory, so this is the plain tool. */
#define CAPPED "prlimit --as=1000000000 --cpu=60 \"$TOP\"/build/cachefit "

/* 64 MiB of @text over and over, 16,000 times: a terabyte. */
static void make_bomb(const char *start, const char *text)
{
	must_run(
		"yes '%s' | %s | head -c 64M | zstd -1 >part &&"
		" { printf '%s' | zstd; yes part | head -n 16000 | xargs cat; } >bomb",
		text,
		*text && text[strlen(text) - 1] == ',' ? "tr -d '\\n'" : "cat",
		start);
}

TEST(decompression_bombs_are_refused)
{
	static const char *const cases[][3] = {
		{ "", "12345678", "500-fold" },
		{ "", "", "bomb" },
		{ "", "a,", "bomb" },
		{ "{\"format\":[", "1,", "500-fold" },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		make_bomb(cases[i][0], cases[i][1]);
		EXPECT_REFUSED(1, cases[i][2], CAPPED "curve bomb");
	}
}

TEST(endless_input_is_refused)
{
	EXPECT_REFUSED(1, "/dev/zero", CAPPED "curve /dev/zero");
	EXPECT_REFUSED(1, "standard input", "yes '' | " CAPPED "curve -");
	EXPECT_REFUSED(
		1, "too large",
		CAPPED
		"plan --alpha 2 --beta 1G --budget 1 --devices /dev/zero");
}

TEST(more_keys_than_memory_are_refused_or_sampled)
{
	/* A few lines that ask for 400 million pages. */
	must_run(
		"{ echo offset,bytes; seq -f %%.0f,16000000000 0 16e9 1.6e12; } >wide");
	EXPECT_REFUSED(1, "give --max-keys", CAPPED "curve wide");
	EXPECT_REFUSED(1, "memory that can be spared",
		       CAPPED "simulate wide --policy belady --sizes 1G");
	EXPECT_REFUSED(1, "lower --max-keys",
		       CAPPED "simulate wide --max-keys 999999999 --sizes 1G");
}

TEST(a_short_profile_of_a_long_curve_is_held_to_the_memory)
{
	must_run(
		"(seq 3000000; echo 1) | \"$TOP\"/build/cachefit import - -o long");
	EXPECT_REFUSED(
		1, "memory that can be spared",
		"prlimit --as=31000000 \"$TOP\"/build/cachefit curve long");
}

TEST(a_profile_of_countless_values_is_refused_before_it_is_parsed)
{
	EXPECT_REFUSED(
		1, "too large",
		"{ echo '{\"format\":['; yes '[],' | head -c 100M; } | " CAPPED
		"curve -");
}

TEST(countless_warnings_take_little_time)
{
	EXPECT_REFUSED(
		1, "needs two devices",
		"echo name,price,capacity,latency,$(seq -s, 160000) | prlimit --cpu=10 "
		"\"$TOP\"/build/cachefit "
		"plan --alpha 2 --beta 1G --budget 1 --devices -");
}

/* Past its limit on a file's size, a process is killed in the middle of a write. */
TEST(a_kill_during_a_write_damages_and_leaves_nothing)
{
	static const char *const commands[] = {
		"import ../keys -o",
		"merge ../keys ../keys -o",
		"report ../keys --unit 4K -o",
		"simulate ../keys --policy random --method expected --sizes 9 --per-key",
	};
	size_t i;

	must_run(
		"{ seq 3000; seq 1 7 3000; } >keys; mkdir out; echo precious >out/kept");
	for (i = 0; i < ARRAY_SIZE(commands); i++) {
		EXPECT_RUNS(
			"cd out; prlimit --core=0 --fsize=500 cachefit %s kept 2>/dev/null;"
			" kill -l $?; ls; cat kept",
			commands[i]);
		EXPECT_STREQ("XFSZ\nkept\nprecious\n", ran.out);
	}
}

TEST_MAIN
