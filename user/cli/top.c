// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <time.h>

#include "cli/cli.h"
#include "cli/top_screen.h"
#include "sys/cgroup.h"
#include "util/alloc.h"

#define LEAST_TIME_S 0.1
#define MOST_TIME_S 86400

static const char help[] =
	"Usage: cachefit top [OPTION]...\n"
	"Shows how each cgroup uses the page cache now, and what half or twice as much\n"
	"would do. It needs root and the loaded module, and changes nothing.\n"
	"\n"
	"  -d, --interval TIME  between updates (default: 2s)\n"
	"  --window TIME        miss ratios cover at most this time (default: 1m)\n"
	"  --sort COLUMN        refs (default), cache, missed, now, half, double, error,\n"
	"                       knee or cgroup\n"
	"  --reverse            sort the other way\n"
	"  --cgroup PATH        show only this cgroup and those below it\n"
	"  -b, --batch          print tables, as it does when there is no terminal\n"
	"  -n, --count N        stop after N updates, or never for 0 (default: 1 table)\n"
	"  --json, --csv        print JSON, or CSV, in place of each table\n"
	"\n"
	"Examples:\n"
	"  sudo cachefit top\n"
	"  sudo cachefit top --batch --interval 30s --sort knee\n"
	"  sudo cachefit top --csv --interval 1m --count 0 >cache.csv\n";

struct request {
	struct top top;
	double interval_s;
	double window_s;
	u64 count;
	bool has_count;
	bool batch;
	bool json;
};

static const char *parse_period(const char *value, double *seconds)
{
	const char *why = parse_time(value, 1, seconds);

	if (!why && (*seconds < LEAST_TIME_S || *seconds > MOST_TIME_S))
		return "expected 0.1s to 1d";
	return why;
}

static const char *take_option(int option, const char *value, void *data)
{
	struct request *request = data;

	switch (option) {
	case 'd':
		return parse_period(value, &request->interval_s);
	case 'w':
		return parse_period(value, &request->window_s);
	case 's':
		if (!top_find_column(value, &request->top.sort))
			return "expected refs, cache, missed, now, half, double, error, knee or cgroup";
		return NULL;
	case 'r':
		request->top.reverse = true;
		return NULL;
	case 'c':
		request->top.cgroup = value;
		return NULL;
	case 'n':
		request->has_count = true;
		return parse_count(value, &request->count);
	default:
		request->json |= option == 'j';
		request->batch = true;
		return NULL;
	}
}

static int print_tables(struct request *request, struct monitor *monitor)
{
	u64 count = request->has_count ? request->count : 1, done;
	struct timespec pause = {
		.tv_sec = (time_t)request->interval_s,
		.tv_nsec = (long)(1e9 * fmod(request->interval_s, 1)),
	};

	for (done = 0; (!count || done < count) && !fflush(stdout); done++) {
		nanosleep(&pause, NULL);
		if (top_update(&request->top, monitor))
			return -1;
		if (done && !request->json)
			putchar('\n');
		if (request->json) {
			print_result(top_json(&request->top));
			flush_result();
		} else {
			top_print_text(&std_out, &request->top);
		}
	}
	return 0;
}

static int show(struct request *request, struct monitor *monitor)
{
	const char *mount = monitor->cgroup_mount;
	autofree char *cgroup =
		cgroup_canonical_name(request->top.cgroup, mount);
	u64 id;

	if (cgroup[1] && !*mount)
		return fail(&console,
			    "cgroup2 is not mounted: see 'cachefit doctor'");
	if (cgroup[1] && cgroup_id_of(mount, cgroup, &id, &console))
		return -1;
	request->top.cgroup = cgroup;
	if (request->batch || !top_screen_possible())
		return print_tables(request, monitor);
	return top_screen_run(&request->top, monitor, request->interval_s,
			      request->count);
}

static int run(int argc, char **argv)
{
	static const struct option options[] = {
		HELP_OPTION,
		{ "interval", required_argument, NULL, 'd' },
		{ "window", required_argument, NULL, 'w' },
		{ "sort", required_argument, NULL, 's' },
		{ "reverse", no_argument, NULL, 'r' },
		{ "cgroup", required_argument, NULL, 'c' },
		{ "batch", no_argument, NULL, 'b' },
		{ "count", required_argument, NULL, 'n' },
		{ "json", no_argument, NULL, 'j' },
		{},
	};
	struct request request = {
		.top.cgroup = "/",
		.interval_s = 2,
		.window_s = 60,
	};
	struct monitor monitor;
	int err;

	if (parse_options(argc, argv, ":hbd:n:", options, take_option,
			  &request) ||
	    check_operands(argc, argv, 0))
		return EXIT_USAGE;

	err = monitor_open(&monitor, request.window_s, &console) ?:
		      show(&request, &monitor);
	top_free(&request.top);
	monitor_close(&monitor);
	return err ? EXIT_FAILED : EXIT_DONE;
}

const struct command top_command = {
	.name = "top",
	.summary = "watch each cgroup's use of the page cache",
	.help = help,
	.run = run,
	.csv = top_csv,
};
