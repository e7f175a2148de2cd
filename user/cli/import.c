// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/input_options.h"
#include "profile/import.h"
#include "util/file.h"
#include "util/output.h"

struct request {
	const char *output;
	struct trace_options trace;
};

#define REQUEST struct request
static const struct option_row options[] = {
	{ "output", "FILE", TEXT(output), .check = check_output, .letter = 'o',
	  .help = "the profile to write" },
	{},
};

static int run(int argc, char **argv)
{
	struct request request = {};
	struct profile profile = {};
	int err;

	if (parse_options(argc, argv, &request))
		return -1;
	if (optind == argc)
		return usage_error("name a trace, or - for standard input");
	if (!request.output)
		return usage_error("name the profile to write with -o FILE");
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

const struct command import_command = {
	.name = "import",
	.summary = "turn a trace into a profile",
	.usage =
		"TRACE... -o FILE [OPTION]...\n"
		"Reads a trace once, and saves a profile that every other command takes.\n"
		"TRACE may be compressed, or - for standard input. Several files are read in\n"
		"turn, as the parts of one trace.\n",
	.options = GROUPS({ "Options", options, 0 }, TRACE_OPTIONS(trace)),
	.examples =
		"  cachefit import monday.csv.gz tuesday.csv.gz -o week.json\n"
		"  cachefit import io.log --columns offset=3,size=4 --sector 512 -o io.json\n"
		"  blkparse -i sda | cachefit import - -o sda.json\n",
	.most_operands = ANY_NUMBER,
	.run = run,
	.csv = summary_csv,
};
