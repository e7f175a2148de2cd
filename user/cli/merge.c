// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/input_options.h"
#include "profile/import.h"
#include "profile/merge.h"
#include "util/file.h"
#include "util/output.h"

struct request {
	const char *output;
	struct trace_options trace;
	bool hosts;
};

#define REQUEST struct request
static const struct option_row options[] = {
	{ "output", "FILE", TEXT(output), .check = check_output, .letter = 'o',
	  .help = "the profile to write" },
	{ "hosts", FLAG(hosts),
	  .help = "they are of separate hosts, each with its own cache" },
	{},
};

static int add_file(struct profile *sum, const char *path,
		    const struct request *request)
{
	struct profile part;
	int err = profile_open(&part, path, &request->trace, &console);

	if (!err && (part.from_trace_file || part.from_windows) &&
	    file_among(request->output, (char *[]){ (char *)path, NULL }))
		err = failure("%s is %s, which the result would replace", path,
			      part.from_windows ? "a recording in windows" :
						  "a trace");
	err = err   ?:
		      profile_merge(sum, &part, file_display_name(path),
				    request->hosts ? MERGE_HOSTS : MERGE_LATER,
				    &console);
	profile_free(&part);
	return err;
}

static int run(int argc, char **argv)
{
	struct request request = {};
	struct profile sum = {};
	int err;

	if (parse_options(argc, argv, &request))
		return -1;
	if (optind == argc)
		return usage_error("name the profiles to merge");
	if (!request.output)
		return usage_error("name the profile to write with -o FILE");
	err = output_probe(request.output, &console);
	for (argv += optind; !err && *argv; argv++)
		err = add_file(&sum, *argv, &request);
	err = err ?: save_and_summarize(&sum, request.output);
	profile_free(&sum);
	return err;
}

const struct command merge_command = {
	.name = "merge",
	.summary = "add up profiles of later recordings or of separate hosts",
	.usage =
		"INPUT... -o FILE [OPTION]...\n"
		"Adds profiles up, subject by subject: at each cache size, the misses of the\n"
		"result are the sum of theirs. By default they are recordings of one workload,\n"
		"oldest first. An INPUT may be a trace too.\n",
	.options = GROUPS({ "Options", options, 0 }, TRACE_OPTIONS(trace)),
	.examples = "  cachefit merge monday.json tuesday.json -o week.json\n"
		    "  cachefit merge --hosts web*.json -o web.json\n",
	.most_operands = ANY_NUMBER,
	.run = run,
	.csv = summary_csv,
};
