/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_LIB_HARNESS_H
#define CACHEFIT_LIB_HARNESS_H

/* The kernel's test harness, with checks for figures and for commands. */

#include <math.h>

#include <cachefit/portable.h>
#include <kselftest_harness.h>

#include "lib/shell.h"

/* This only ends a hang. An emulated guest on a busy machine is slow. */
#undef TEST_TIMEOUT_DEFAULT
#define TEST_TIMEOUT_DEFAULT 300

#define EXPECT_NEAR(expected, seen, within)                                    \
	do {                                                                   \
		double expected_ = (double)(expected), seen_ = (double)(seen); \
                                                                               \
		EXPECT_TRUE(fabs(expected_ - seen_) <= (within))               \
		TH_LOG("%s is %.12g, not %.12g", #seen, seen_, expected_);     \
	} while (0)

#define EXPECT_IS(expected, seen) EXPECT_NEAR(expected, seen, 0)

#define EXPECT_SAYS(text, phrase)                        \
	do {                                             \
		EXPECT_TRUE(says(text, phrase))          \
		TH_LOG("no '%s' in:\n%s", phrase, text); \
	} while (0)

#define EXPECT_EXIT(expected, ...)               \
	do {                                     \
		shell(__VA_ARGS__);              \
		EXPECT_EQ(expected, ran.status)  \
		TH_LOG("it said:\n%s", ran.err); \
	} while (0)

#define EXPECT_RUNS(...) EXPECT_EXIT(0, __VA_ARGS__)

/* The command fails with that status, says why, and prints no result. */
#define EXPECT_REFUSED(status, phrase, ...)               \
	do {                                              \
		EXPECT_EXIT(status, __VA_ARGS__);         \
		EXPECT_SAYS(ran.err, phrase);             \
		EXPECT_STREQ("", output_besides_error()); \
	} while (0)

/* $TOP is the source tree; tests/run-suite sets it. */
#define TEST_MAIN                                    \
	int main(int argc, char **argv)              \
	{                                            \
		enter_scratch_folder();              \
		return test_harness_run(argc, argv); \
	}

#endif
