// SPDX-License-Identifier: GPL-2.0-or-later
/* cachefit-loops, which 'cachefit loops' runs with its own arguments. */
#include <stdlib.h>

#include "cli/cli.h"
#include "cli/loops.h"
#include "report/loops.h"
#include "util/alloc.h"
#include "util/file.h"
#include "util/output.h"

#define DEFAULT_CACHES "32K,1M"
#define DEFAULT_LINE_BYTES 64
#define MAX_CACHES 1000

#define NO_BUDGET UINT64_MAX

struct request {
	struct loops_request typed;
	struct source source;
	struct question question;
	struct sweep sweep;
};

static const char *take_caches(struct question *question, const char *list)
{
	autofree double *sizes = NULL;
	size_t count = 0, i;
	const char *why = parse_size_list(list, 1, &sizes, &count);

	if (!why && question->nr_caches + count > MAX_CACHES)
		return "there can be at most 1,000 caches";
	for (i = 0; i < count && !why; i++)
		*append(question->cache_bytes, question->nr_caches) =
			(u64)sizes[i];
	return why;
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

static int read_request(struct request *request, int argc, char **argv)
{
	struct loops_request *typed = &request->typed;
	struct question *question = &request->question;
	const char **text;
	size_t i;

	if (parse_options(argc, argv, typed))
		return -1;
	for_each_text(text, &typed->parameters)
		if (refuse_value("param", *text,
				 take_parameter(&request->source, *text)))
			return -1;
	for_each_text(text, &typed->caches)
		if (refuse_value("caches", *text, take_caches(question, *text)))
			return -1;
	for_each_text(text, &typed->sweeps)
		if (refuse_value("sweep", *text,
				 sweep_parse(&request->sweep, *text)))
			return -1;
	if (optind + 1 != argc)
		return usage_error("name one C file");
	request->source.flags = typed->flags;
	request->source.nr_flags = typed->nr_flags;
	request->source.function = typed->function;
	question->line_bytes = typed->line_bytes;
	question->check = typed->check;
	question->has_budget = typed->budget != NO_BUDGET;
	question->budget = typed->budget;
	if (!question->nr_caches)
		take_caches(question, DEFAULT_CACHES);
	for (i = 0; i < question->nr_caches; i++)
		if (!cache_lines(question, i))
			return usage_error(
				"a cache of %llu bytes holds no line of %llu; a size with no unit is in bytes",
				question->cache_bytes[i], question->line_bytes);
	return 0;
}

static int answer(struct request *request, char *path)
{
	const char *output = request->typed.output;
	struct source source = request->source;
	struct sweep *sweep = &request->sweep;
	autofree char *text = NULL;
	struct analysis analysis;
	struct parameter best;
	int err;

	if (output && file_among(output, (char *[]){ path, NULL }))
		return failure(
			"%s is the source, which the profile would replace",
			output);
	if (output && output_probe(output, &console))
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
	err = analysis_run(&analysis, &source, &request->question, output);
	if (!err && output)
		err = save_curve(&analysis, output);
	if (!err && cli.json)
		print_result(loops_json(&analysis, sweep));
	else if (!err)
		loops_text(&std_out, &analysis, sweep);
	if (!err && output)
		inform(&console,
		       "Saved %s. 'cachefit curve', 'llc' and 'plan' read it.",
		       output);
	analysis_free(&analysis);
	return err;
}

static void request_free(struct request *request)
{
	struct source *source = &request->source;

	while (request->typed.nr_flags)
		free(request->typed.flags[--request->typed.nr_flags]);
	while (source->nr_parameters)
		free(source->parameters[--source->nr_parameters].name);
	free(request->typed.flags);
	free(request->typed.parameters.items);
	free(request->typed.caches.items);
	free(request->typed.sweeps.items);
	free(source->parameters);
	free(request->question.cache_bytes);
	sweep_free(&request->sweep);
}

int main(int argc, char **argv)
{
	struct request request = {
		.typed = { .line_bytes = DEFAULT_LINE_BYTES,
			   .budget = NO_BUDGET },
		.question.diag = &console,
		.source.diag = &console,
	};
	int err;

	console_open();
	cli.command = &loops_command;
	err = read_request(&request, argc, argv) ||
	      answer(&request, argv[optind]);
	request_free(&request);
	return console_close(err);
}
