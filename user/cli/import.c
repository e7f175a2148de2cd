// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/saving_options.h"
#include "profile/import.h"
#include "util/file.h"
#include "util/output.h"

static const char help[] =
	"Usage: cachefit import TRACE... -o FILE [OPTION]...\n"
	"Reads a trace once, and saves a profile that every other command takes.\n"
	"TRACE may be compressed, or - for standard input. Several files are read in\n"
	"turn, as the parts of one trace.\n"
	"\n"
	"  -o, --output FILE    the profile to write\n"
	"  --json, --csv        print the summary as JSON, or as CSV\n"
	"\n" TRACE_HELP "\n"
	"Examples:\n"
	"  cachefit import monday.csv.gz tuesday.csv.gz -o week.json\n"
	"  cachefit import io.log --columns offset=3,size=4 --sector 512 -o io.json\n"
	"  blkparse -i sda | cachefit import - -o sda.json\n";

static int run(int argc, char **argv)
{
	static const struct option options[] = { SAVING_OPTIONS, {} };
	struct saving_request request;
	struct profile profile = {};
	int err;

	if (saving_parse(&request, argc, argv, options,
			 "a trace, or - for standard input"))
		return EXIT_USAGE;
	if (file_among(request.output, request.paths))
		return usage_error(
			"%s is the trace itself, which would be lost",
			request.output);

	err = output_probe(request.output, &console) ||
	      profile_import(&profile, request.paths, &request.trace,
			     &console) ||
	      save_and_summarize(&profile, request.output, request.json);
	profile_free(&profile);
	return err ? EXIT_FAILED : EXIT_DONE;
}

const struct command import_command = {
	.name = "import",
	.summary = "turn a trace into a profile",
	.help = help,
	.run = run,
	.csv = summary_csv,
};
