// SPDX-License-Identifier: GPL-2.0-or-later
/* What windows cost to save and to read, and what HTTP would cost at start. */
#include "bench/cost.h"
#include "bench/verdict.h"
#include "cli/console.h"
#include "lib/made_day.h"
#include "lib/made_profile.h"
#include "profile/window_file.h"
#include "util/calendar.h"

#define NR_PARTS 10
#define WINDOWS_PER_PART 200

static void print_start(const char *command)
{
	autofree char *plain = xasprintf("env %s", command);
	autofree char *linked = xasprintf(
		"env LD_PRELOAD=libcurl.so.4:libmicrohttpd.so.12 %s", command);
	struct cost without = best_of(20, plain), with = best_of(20, linked);

	printf("%-48s %.1f ms, %.1f MiB; if linked, %.1fx and %.1f MiB\n",
	       command, 1000 * without.seconds, without.mib,
	       with.seconds / without.seconds, with.mib);
}

static double save_part(struct window_log *log, const struct profile *profile,
			int part)
{
	double began_s = cpu_seconds_of(0);
	int i;

	for (i = part * WINDOWS_PER_PART; i < (part + 1) * WINDOWS_PER_PART;
	     i++)
		must(!window_log_add(log, MONDAY_S + i * HOUR_S,
				     MONDAY_S + (i + 1) * HOUR_S, profile));
	return (cpu_seconds_of(0) - began_s) / WINDOWS_PER_PART;
}

static void save_windows(void)
{
	struct profile profile =
		made_profile(PATTERN_ZIPF, 1 << 20, 1 << 22, 20);
	struct window_log log = { "long.json", HOUR_S, GIB, -1, &console };
	double first_s, last_s = 0;
	int part;

	must(!window_log_open(&log));
	first_s = save_part(&log, &profile, 0);
	must_run("cp long.json short.json");
	for (part = 1; part < NR_PARTS; part++)
		last_s = save_part(&log, &profile, part);
	printf("Saving a window of %.0f KiB: %.2f ms at first, and after %d of them %.2fx",
	       (double)lseek(log.fd, 0, SEEK_END) / KIB /
		       (NR_PARTS * WINDOWS_PER_PART),
	       1000 * first_s, (NR_PARTS - 1) * WINDOWS_PER_PART,
	       last_s / first_s);
	_exit(!verdict(last_s / first_s, 1.5));
}

int main(void)
{
	struct cost few, many;
	int status;

	enter_scratch_folder();
	must_run("seq 1000000 >keys");
	print_start("cachefit --version");
	print_start("cachefit import keys --max-keys 8192 -o keys.json");

	/* In a child, whose memory does not count toward the readers' peaks. */
	fflush(stdout);
	if (!fork())
		save_windows();
	must(wait(&status) > 0);
	few = best_of(3, "cachefit curve short.json");
	many = best_of(3, "cachefit curve long.json");
	printf("Reading %d windows: %.2f s, %.1f MiB; %d times as many: %.1fx, %.1f MiB\n",
	       WINDOWS_PER_PART, few.seconds, few.mib, NR_PARTS,
	       many.seconds / few.seconds, many.mib);
	return !!status;
}
