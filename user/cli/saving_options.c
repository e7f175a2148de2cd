// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/saving_options.h"

static const char *take_option(int option, const char *value, void *data)
{
	struct saving_request *request = data;

	if (is_trace_option(option))
		return take_trace_option(&request->trace, option, value);
	if (option == 'o')
		return take_output(&request->output, value);
	if (option == 'H')
		request->merging = MERGE_HOSTS;
	else
		request->json = true;
	return NULL;
}

int saving_parse(struct saving_request *request, int argc, char **argv,
		 const struct option *options, const char *inputs)
{
	*request = (struct saving_request){};
	if (parse_options(argc, argv, ":ho:", options, take_option, request))
		return EXIT_USAGE;
	request->paths = argv + optind;
	if (!*request->paths)
		return usage_error("name %s", inputs);
	if (!request->output)
		return usage_error("name the profile to write with -o FILE");
	return EXIT_DONE;
}
