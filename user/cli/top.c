// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <poll.h>
#include <time.h>

#include "cli/cli.h"
#include "cli/top_screen.h"
#include "util/alloc.h"

#define PERIOD(member) \
	NUMBER(member, parse_seconds), WITHIN(0.1, DAY_S, "expected 0.1s to 1d")
#define NOT_GIVEN UINT64_MAX

struct request {
	struct top top;
	const char *collector;
	double interval_s;
	double window_s;
	u64 count;
	bool batch;
};

static const char *take_column(const char *text, void *column)
{
	if (top_find_column(text, column))
		return NULL;
	return "expected refs, cache, missed, now, half, double, error, knee or cgroup";
}

#define REQUEST struct request
static const struct option_row options[] = {
	{ "interval", "TIME", PERIOD(interval_s), .letter = 'd',
	  .help = "between updates (default: 2s)" },
	{ "window", "TIME", PERIOD(window_s),
	  .help = "miss ratios cover at most this time (default: 1m)" },
	{ "sort", "COLUMN", CUSTOM(top.sort, take_column),
	  .choices = "refs|cache|missed|now|half|double|error|knee|cgroup",
	  .help = "refs (default), cache, missed, now, half, double, error, knee or cgroup" },
	{ "reverse", FLAG(top.reverse), .help = "sort the other way" },
	{ "cgroup", "PATH", TEXT(top.cgroup),
	  .help = "show only this cgroup and those below it" },
	{ "batch", FLAG(batch), .letter = 'b',
	  .help = "print tables, as it does when there is no terminal" },
	{ "count", "N", COUNT(count), .letter = 'n',
	  .help = "stop after N updates, or never for 0 (default: 1 table)" },
	COLLECTOR_ROW(collector),
	{},
};

static int print_tables(struct request *request, struct monitor *monitor)
{
	u64 count = request->count == NOT_GIVEN ? 1 : request->count, done;
	struct clock *clock = &monitor->collector.clock;

	for (done = 0; (!count || done < count) && !fflush(stdout) &&
		       !clock_has_ended(clock);
	     done++) {
		poll(NULL, 0,
		     (int)ceil(1000 *
			       clock_advance(clock,
					     clock_read(clock) +
						     request->interval_s)));
		if (top_update(&request->top, monitor))
			return -1;
		if (done && !cli.json)
			putchar('\n');
		if (cli.json) {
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
	struct collector *collector = &monitor->collector;
	autofree char *cgroup = cgroup_canonical_name(request->top.cgroup,
						      collector->cgroup_mount);
	u64 id;

	if (cgroup[1] && collector->ops->find(collector, cgroup, &id))
		return -1;
	request->top.cgroup = cgroup;
	if (request->batch || cli.json || !top_screen_possible())
		return print_tables(request, monitor);
	return top_screen_run(&request->top, monitor, request->interval_s,
			      request->count == NOT_GIVEN ? 0 : request->count);
}

static int run(int argc, char **argv)
{
	struct request request = {
		.top.cgroup = "/",
		.interval_s = 2,
		.window_s = 60,
		.count = NOT_GIVEN,
	};
	struct monitor monitor;
	int err;

	if (parse_options(argc, argv, &request))
		return -1;

	err = monitor_open(&monitor, request.collector, request.window_s, &console) ?:
		      show(&request, &monitor);
	top_free(&request.top);
	monitor_close(&monitor);
	return err;
}

const struct command top_command = {
	.name = "top",
	.summary = "watch each cgroup's use of the page cache",
	.usage =
		"[OPTION]...\n"
		"Shows how each cgroup uses the page cache now, and what half or twice as much\n"
		"would do. It needs root and the loaded module, and changes nothing.\n",
	.options = GROUPS({ "Options", options, 0 }),
	.examples =
		"  sudo cachefit top\n"
		"  sudo cachefit top --batch --interval 30s --sort knee\n"
		"  sudo cachefit top --csv --interval 1m --count 0 >cache.csv\n",
	.run = run,
	.csv = top_csv,
};
