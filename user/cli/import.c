// SPDX-License-Identifier: GPL-2.0-or-later
/* import and merge, which read files and save one profile. */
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
/* The first is for merge alone. */
static const struct option_row options[] = {
	{ "hosts", FLAG(hosts),
	  .help = "they are of separate hosts, each with its own cache" },
	{ "output", "FILE", TEXT(output), .check = check_output, .letter = 'o',
	  .help = "the profile to write" },
	{},
};

static int parse_request(struct request *request, int argc, char **argv,
			 const char *inputs)
{
	if (parse_options(argc, argv, request))
		return -1;
	if (optind == argc)
		return usage_error("name %s", inputs);
	if (!request->output)
		return usage_error("name the profile to write with -o FILE");
	return 0;
}

static int import(int argc, char **argv)
{
	struct request request = {};
	struct profile profile = {};
	int err;

	if (parse_request(&request, argc, argv,
			  "a trace, or - for standard input"))
		return -1;
	if (file_among(request.output, argv + optind))
		return usage_error(
			"%s is the trace itself, which would be lost",
			request.output);
	err = output_probe(request.output, &console) ||
	      profile_import(&profile, argv + optind, &request.trace,
			     &console) ||
	      save_and_summarize(&profile, request.output);
	profile_free(&profile);
	return err;
}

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
	if (!err)
		err = profile_merge(sum, &part, file_display_name(path),
				    request->hosts ? MERGE_HOSTS : MERGE_LATER,
				    &console);
	profile_free(&part);
	return err;
}

static int merge(int argc, char **argv)
{
	struct request request = {};
	struct profile sum = {};
	int err =
		parse_request(&request, argc, argv, "the profiles to merge") ||
		output_probe(request.output, &console);

	for (argv += optind; !err && *argv; argv++)
		err = add_file(&sum, *argv, &request);
	err = err ?: save_and_summarize(&sum, request.output);
	profile_free(&sum);
	return err;
}

const struct command import_command = {
	.name = "import",
	.summary = "turn a trace into a profile",
	.usage =
		"TRACE... -o FILE [OPTION]...\n"
		"Reads a trace once, and saves a profile that every other command takes.\n"
		"TRACE may be compressed, or - for standard input. Several files are read in\n"
		"turn, as the parts of one trace.\n",
	.options = GROUPS({ "Options", options + 1, 0 }, TRACE_OPTIONS(trace)),
	.examples =
		"  cachefit import monday.csv.gz tuesday.csv.gz -o week.json\n"
		"  cachefit import io.log --columns offset=3,size=4 --sector 512 -o io.json\n"
		"  blkparse -i sda | cachefit import - -o sda.json\n",
	.most_operands = ANY_NUMBER,
	.run = import,
	.csv = summary_csv,
};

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
	.run = merge,
	.csv = summary_csv,
};
