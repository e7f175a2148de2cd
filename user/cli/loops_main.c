// SPDX-License-Identifier: GPL-2.0-or-later
/* cachefit-loops, which 'cachefit loops' runs with its own arguments. */
#include <math.h>
#include <stdlib.h>

#include "cli/cli.h"
#include "cli/loops.h"
#include "loops/curve.h"
#include "report/loops.h"
#include "util/alloc.h"
#include "util/file.h"
#include "util/output.h"
#include "util/units.h"

#define DEFAULT_CACHES "32K,1M"
#define DEFAULT_LINE_BYTES 64
#define MAX_CACHES 1000

struct request {
	struct source source;
	struct question question;
	struct sweep sweep;
	const char *output;
	bool json;
};

static const char *parse_bytes(const char *text, double *bytes,
			       const void *unused)
{
	return parse_size(text, 1, bytes);
}

static const char *take_caches(struct question *question, const char *list)
{
	autofree double *sizes = NULL;
	size_t count = 0, i;
	const char *why = parse_list(list, parse_bytes, NULL, &sizes, &count);

	if (!why && question->nr_caches + count > MAX_CACHES)
		return "there can be at most 1,000 caches";
	for (i = 0; i < count && !why; i++)
		*append(question->cache_bytes, question->nr_caches) =
			(u64)sizes[i];
	return why;
}

static const char *take_line(struct question *question, const char *text)
{
	double bytes = 0;
	const char *why = parse_size(text, 1, &bytes);

	if (why || bytes < 1 || bytes > GIB || bytes != floor(bytes))
		return why ?: "expected a whole number of bytes, up to 1 GiB";
	question->line_bytes = (u64)bytes;
	return NULL;
}

static const char *take_parameter(struct source *source, const char *text)
{
	struct parameter *parameter =
		append(source->parameters, source->nr_parameters);
	const char *why = parse_assignment(text, &parameter->name, &text);
	size_t i;

	for (i = 0; !why && i + 1 < source->nr_parameters; i++)
		if (!strcmp(source->parameters[i].name, parameter->name))
			return "it has a value already";
	return why ?: parse_integer(text, &parameter->value);
}

static const char *take_option(int option, const char *value, void *data)
{
	struct request *request = data;
	struct source *source = &request->source;

	switch (option) {
	case 'D':
	case 'I':
	case 'U':
		*append(source->flags, source->nr_flags) =
			xasprintf("-%c%s", option, value);
		return *value ? NULL : "it is empty";
	case 'f':
		source->function = value;
		return NULL;
	case 'p':
		return take_parameter(source, value);
	case 'c':
		return take_caches(&request->question, value);
	case 'l':
		return take_line(&request->question, value);
	case 's':
		return sweep_parse(&request->sweep, value);
	case 'k':
		request->question.check = true;
		return NULL;
	case 'b':
		request->question.has_budget = true;
		return parse_count(value, &request->question.budget);
	case 'o':
		return take_output(&request->output, value);
	default:
		request->json = true;
		return NULL;
	}
}

static int read_request(struct request *request, int argc, char **argv)
{
	static const struct option options[] = {
		HELP_OPTION,
		{ "define", required_argument, NULL, 'D' },
		{ "undefine", required_argument, NULL, 'U' },
		{ "include-dir", required_argument, NULL, 'I' },
		{ "function", required_argument, NULL, 'f' },
		{ "param", required_argument, NULL, 'p' },
		{ "caches", required_argument, NULL, 'c' },
		{ "line", required_argument, NULL, 'l' },
		{ "sweep", required_argument, NULL, 's' },
		{ "check", no_argument, NULL, 'k' },
		{ "budget", required_argument, NULL, 'b' },
		{ "output", required_argument, NULL, 'o' },
		{ "json", no_argument, NULL, 'j' },
		{},
	};
	struct question *question = &request->question;
	size_t i;

	if (parse_options(argc, argv, ":hD:I:U:o:", options, take_option,
			  request))
		return EXIT_USAGE;
	if (optind + 1 != argc)
		return usage_error("name one C file");
	if (!question->nr_caches)
		take_caches(question, DEFAULT_CACHES);
	for (i = 0; i < question->nr_caches; i++)
		if (!cache_lines(question, i))
			return usage_error(
				"a cache of %llu bytes holds no line of %llu; a size with no unit is in bytes",
				question->cache_bytes[i], question->line_bytes);
	return EXIT_DONE;
}

static int check_output(const char *output, char *input)
{
	if (file_among(output, (char *[]){ input, NULL }))
		return fail(&console,
			    "%s is the source, which the profile would replace",
			    output);
	return output_probe(output, &console);
}

static int answer(struct request *request, char *path)
{
	struct source source = request->source;
	struct sweep *sweep = &request->sweep;
	autofree char *text = NULL;
	struct analysis analysis;
	struct parameter best;
	int err;

	if (request->output && check_output(request->output, path))
		return -1;
	source.path = file_display_name(path);
	source.text = text =
		file_read_text(path, "C file", MAX_SOURCE_BYTES, &console);
	if (!text ||
	    (sweep->name && sweep_run(sweep, &source, &request->question)))
		return -1;
	if (sweep->name) {
		best = (struct parameter){ sweep->name, sweep->best->value };
		source.swept = &best;
	}
	err = analysis_run(&analysis, &source, &request->question,
			   request->output);
	if (!err && request->output)
		err = save_curve(&analysis, request->output);
	if (!err && request->json)
		print_result(loops_json(&analysis, sweep));
	else if (!err)
		loops_text(&std_out, &analysis, sweep);
	if (!err && request->output)
		inform(&console,
		       "Saved %s. 'cachefit curve', 'llc' and 'plan' read it.",
		       request->output);
	analysis_free(&analysis);
	return err;
}

static void request_free(struct request *request)
{
	struct source *source = &request->source;

	while (source->nr_flags)
		free(source->flags[--source->nr_flags]);
	while (source->nr_parameters)
		free(source->parameters[--source->nr_parameters].name);
	free(source->flags);
	free(source->parameters);
	free(request->question.cache_bytes);
	sweep_free(&request->sweep);
}

int main(int argc, char **argv)
{
	static const struct command command = { .name = "loops",
						.help = LOOPS_HELP,
						.csv = loops_csv };
	struct request request = { .question.line_bytes = DEFAULT_LINE_BYTES,
				   .question.diag = &console,
				   .source.diag = &console };
	int status;

	console_open();
	current_command = &command;
	status = read_request(&request, argc, argv);
	if (!status && answer(&request, argv[optind]))
		status = EXIT_FAILED;
	request_free(&request);
	return console_close(status);
}
