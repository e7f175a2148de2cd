// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/saving_options.h"
#include "profile/import.h"
#include "util/file.h"
#include "util/output.h"

static const char help[] =
	"Usage: cachefit merge INPUT... -o FILE [OPTION]...\n"
	"Adds profiles up, subject by subject: at each cache size, the misses of the\n"
	"result are the sum of theirs. By default they are recordings of one workload,\n"
	"oldest first. An INPUT may be a trace too.\n"
	"\n"
	"  -o, --output FILE    the profile to write\n"
	"  --hosts              they are of separate hosts, each with its own cache\n"
	"  --json, --csv        print the summary as JSON, or as CSV\n"
	"\n" TRACE_HELP "\n"
	"Examples:\n"
	"  cachefit merge monday.json tuesday.json -o week.json\n"
	"  cachefit merge --hosts web*.json -o web.json\n";

static int add_file(struct profile *sum, const char *path,
		    const struct saving_request *request)
{
	struct profile part;
	int err = profile_open(&part, path, &request->trace, &console);

	if (!err && (part.from_trace_file || part.from_windows) &&
	    file_among(request->output, (char *[]){ (char *)path, NULL }))
		err = fail(&console, "%s is %s, which the result would replace",
			   path,
			   part.from_windows ? "a recording in windows" :
					       "a trace");
	err = err   ?:
		      profile_merge(sum, &part, file_display_name(path),
				    request->merging, &console);
	profile_free(&part);
	return err;
}

static int run(int argc, char **argv)
{
	static const struct option options[] = { SAVING_OPTIONS,
						 HOSTS_OPTION,
						 {} };
	struct saving_request request;
	struct profile sum = {};
	int err;

	if (saving_parse(&request, argc, argv, options,
			 "the profiles to merge"))
		return EXIT_USAGE;

	err = output_probe(request.output, &console);
	while (!err && *request.paths)
		err = add_file(&sum, *request.paths++, &request);
	err = err ?: save_and_summarize(&sum, request.output, request.json);
	profile_free(&sum);
	return err ? EXIT_FAILED : EXIT_DONE;
}

const struct command merge_command = {
	.name = "merge",
	.summary = "add up profiles of later recordings or of separate hosts",
	.help = help,
	.run = run,
	.csv = summary_csv,
};
