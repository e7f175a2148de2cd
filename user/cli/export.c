// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>

#include "cli/cli.h"
#include "collect/totals.h"
#include "prometheus/families.h"
#include "prometheus/http_server.h"
#include "sys/cgroup.h"
#include "sys/wait.h"
#include "util/alloc.h"
#include "util/calendar.h"
#include "util/json.h"
#include "util/output.h"
#include "util/units.h"

#define DEFAULT_ADDRESS "127.0.0.1:9641"
#define DEFAULT_CGROUPS 10
#define MAX_CGROUPS 100
#define NOT_GIVEN UINT64_MAX

struct request {
	struct totals_choice choice;
	struct http_address address;
	const char *output;
	double interval_s;
};

static const char *take_address(const char *text, void *address)
{
	return http_parse_address(text, address);
}

#define REQUEST struct request
static const struct option_row options[] = {
	{ "listen", "ADDRESS:PORT", CUSTOM(address, take_address),
	  .help = "where to serve (default: " DEFAULT_ADDRESS ")" },
	{ "output", "FILE", TEXT(output), .letter = 'o',
	  .help = "write this file once instead; - for standard output" },
	{ "interval", "TIME", INTERVAL(interval_s),
	  .help = "write it again this often, until stopped" },
	{ "cgroup", "PATH", TEXTS(choice.cgroups),
	  WITHIN(0, MAX_CGROUPS, "at most 100 cgroups are exported"),
	  .help = "export this cgroup, not the busiest; may be repeated" },
	{ "max-cgroups", "N", COUNT(choice.most),
	  WITHIN(0, MAX_CGROUPS, "expected 0 to 100"),
	  .help = "how many of the busiest, from 0 to 100 (default: 10)" },
	COLLECTOR_ROW(choice.collector),
	{},
};

static bool to_stdout(const struct request *request)
{
	return request->output && !strcmp(request->output, "-");
}

static int parse_request(struct request *request, int argc, char **argv)
{
	if (parse_options(argc, argv, request))
		return -1;
	if (request->output && request->address.any.sa_family)
		return usage_error("give one of --listen and -o");
	if (request->interval_s && (!request->output || to_stdout(request)))
		return usage_error("--interval goes with -o FILE");
	if (cli.json && to_stdout(request))
		return usage_error("give one of --json and -o -");
	if (request->choice.cgroups.count && request->choice.most != NOT_GIVEN)
		return usage_error("give one of --cgroup and --max-cgroups");
	if (request->choice.most == NOT_GIVEN)
		request->choice.most = request->choice.cgroups.count ?:
					       DEFAULT_CGROUPS;
	if (!request->address.any.sa_family)
		http_parse_address(DEFAULT_ADDRESS, &request->address);
	return 0;
}

static char *make_text(void *choice)
{
	struct profile totals = {};
	size_t nr_omitted;
	char *text = totals_read(&totals, &nr_omitted, choice, &console) ?
			     NULL :
			     exposition_text(&totals, nr_omitted);

	profile_free(&totals);
	return text;
}

static size_t count_series(const char *text)
{
	size_t count = 0;

	for (; *text; text = strchr(text, '\n') + 1)
		count += *text != '#';
	return count;
}

static void warn_of_absent(const struct totals_choice *choice, const char *text)
{
	autofree char *mount = cgroup_find_mount();
	size_t i;

	for (i = 0; i < choice->cgroups.count; i++) {
		autofree char *name =
			cgroup_canonical_name(choice->cgroups.items[i], mount);
		autofree char *label = label_quote(name);

		if (!strstr(text, label))
			warn(&console, SEV_INFO, "cgroup-not-seen",
			     "the module has seen no cgroup %s yet", name);
	}
}

static void announce(const struct request *request, const char *text,
		     const char *key, const char *place)
{
	size_t count = count_series(text);

	warn_of_absent(&request->choice, text);
	if (cli.json)
		print_result(json_pack("{s:o,s:I}", key, json_text(place),
				       "series", (json_int_t)count));
	flush_result();
	inform(&console, "%s %s series %s %s",
	       request->output ? "Wrote" : "Serving",
	       format_count((double)count).text, request->output ? "to" : "at",
	       place);
}

static double do_nothing(void *unused, double elapsed_s)
{
	return elapsed_s + HOUR_S;
}

/* A failure leaves the old file, whose counters then stand still. */
static double write_again(void *data, double elapsed_s)
{
	struct request *request = data;
	autofree char *text = NULL;

	if (elapsed_s >= request->interval_s)
		text = make_text(&request->choice);
	if (text)
		output_write(request->output, text, &console);
	return (floor(elapsed_s / request->interval_s) + 1) *
	       request->interval_s;
}

static int until_stopped(double (*periodic)(void *, double),
			 struct request *request)
{
	struct waiter waiter = { periodic, request,	      INFINITY,
				 0,	   &(struct clock){}, &console };

	return wait_for_end(&waiter) == ENDED_IN_ERROR;
}

static int write_file(struct request *request, const char *text)
{
	if (to_stdout(request)) {
		warn_of_absent(&request->choice, text);
		fputs(text, stdout);
		return 0;
	}
	if (output_write(request->output, text, &console))
		return -1;
	announce(request, text, "file", request->output);
	return request->interval_s ? until_stopped(write_again, request) : 0;
}

static int serve(struct request *request, const char *text)
{
	const struct http_page page = { EXPOSITION_TYPE, make_text,
					&request->choice };
	struct http_server *server =
		http_server_start(&request->address, &page, &console);
	autofree char *url = http_url(&request->address);
	int err;

	if (!server)
		return -1;
	if (!http_is_loopback(&request->address))
		warn(&console, SEV_WARNING, "open-to-network",
		     "whoever can reach this address can read the names and the activity of cgroups");
	announce(request, text, "url", url);
	err = until_stopped(do_nothing, request);
	http_server_stop(server);
	return err;
}

static int run(int argc, char **argv)
{
	struct request request = { .choice.most = NOT_GIVEN };
	int err = parse_request(&request, argc, argv);
	autofree char *text = err ? NULL : make_text(&request.choice);
	sigset_t before;

	if (!request.output || request.interval_s)
		hold_stop_signals(&before);
	if (!err &&
	    (!text || (request.output ? write_file : serve)(&request, text)))
		err = -1;
	free(request.choice.cgroups.items);
	return err;
}

const struct command export_command = {
	.name = "export",
	.summary = "give the module's counts to Prometheus",
	.usage =
		"[--listen ADDRESS:PORT | -o FILE.prom] [OPTION]...\n"
		"Gives the module's counts to Prometheus, for the host and the busiest cgroups.\n"
		"It serves /metrics until it is stopped, or writes a file for the node\n"
		"exporter. curve, plan and report read them back with --prometheus.\n",
	.options = GROUPS({ "Options", options, 0 }),
	.examples =
		"  sudo cachefit export\n"
		"  sudo cachefit export --listen 10.0.0.5:9641 --max-cgroups 0\n"
		"  sudo cachefit export -o /var/lib/prometheus/node-exporter/cachefit.prom\n",
	.run = run,
};
