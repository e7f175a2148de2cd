// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>
#include <strings.h>

#include "cli/cli.h"
#include "model/calculus.h"
#include "report/printer.h"
#include "util/alloc.h"
#include "util/json.h"
#include "util/text.h"
#include "util/units.h"

#define DEFAULT_UNIT_BYTES 4096
#define MAX_ARRAYS 10000
/* Thirds may be written as 0.33. */
#define SHARE_SLACK 0.0101

/**
 * struct pattern - one closed form
 * @name: as it is typed
 * @formula: as it is printed
 * @misses: by omega; NULL where there may be several arrays
 * @series_formula: an approximation, or NULL
 * @series: its value
 */
struct pattern {
	const char *name;
	const char *formula;
	double (*misses)(double omega);
	const char *series_formula;
	double (*series)(double omega);
};

static const struct pattern patterns[] = {
	{ .name = "scan",
	  .formula = "m = 1 + w * W0(-exp(-1 / w) / w)",
	  .misses = calculus_scan },
	{ .name = "random", .formula = "m = 1 - w", .misses = calculus_random },
	{ .name = "stack",
	  .formula = "m = 1 + (exp(-2 * m / w) - 1) / (2 * m / w)",
	  .misses = calculus_stack,
	  .series_formula = "m ~ 1 - w / 2 - w^2 / 4 - w^3 / 4",
	  .series = calculus_stack_series },
	{ .name = "scans",
	  .formula = "1 - m = sum of p[i] * exp(-m * N[i] / (p[i] * S))" },
};

struct request {
	const struct pattern *pattern;
	struct texts array_texts;
	const char *size_text;
	double unit_bytes;

	/* In units. */
	struct scanned_array *arrays;
	size_t nr_arrays;
	double total;
	double *sizes;
	size_t nr_sizes;
};

#define REQUEST struct request
static const struct option_row options[] = {
	{ "array", "N[:SHARE]", TEXTS(array_texts),
	  WITHIN(0, MAX_ARRAYS, "there may be 10,000 arrays at most"),
	  .help = "an array's size, and for scans its share of the references (default: equal parts of what is left)" },
	{ "sizes", "LIST", TEXT(size_text),
	  .help = "the cache's sizes; with no --array, as shares of it" },
	{ "unit", "SIZE", NUMBER(unit_bytes, parse_bytes),
	  WITHIN(1, INFINITY, "it must be at least a byte"),
	  .help = "what a bare number counts (default: 4K)" },
	{},
};

static const char *parse_array(const struct request *request, const char *text,
			       struct scanned_array *array)
{
	autofree char *size = xstrdup(text);
	char *share = strchr(size, ':');
	const char *why = NULL;

	if (share) {
		*share++ = '\0';
		why = parse_share(text_trim(share), &array->share);
	}
	if (!why)
		why = parse_size(text_trim(size), request->unit_bytes,
				 &array->size);
	array->size /= request->unit_bytes;
	if (!why && (!array->size || (share && !array->share)))
		return "its size and share must be above 0";
	return why;
}

static int settle_shares(struct request *request)
{
	double given = 0, unset = 0;
	size_t i;

	for (i = 0; i < request->nr_arrays; i++) {
		given += request->arrays[i].share;
		unset += !request->arrays[i].share;
		request->total += request->arrays[i].size;
	}
	if (unset ? given > 1 - 1e-9 : fabs(given - 1) > SHARE_SLACK)
		return usage_error("the shares add up to %g, and must %s",
				   given,
				   unset ? "leave some for the other arrays" :
					   "add up to 1");
	for (i = 0; i < request->nr_arrays; i++) {
		double *share = &request->arrays[i].share;

		if (!unset)
			*share /= given;
		else if (!*share)
			*share = (1 - given) / unset;
	}
	return 0;
}

static int read_arrays(struct request *request)
{
	size_t i;

	if (request->pattern->misses && request->array_texts.count > 1)
		return usage_error("%s takes one --array; scans takes several",
				   request->pattern->name);
	if (!request->array_texts.count &&
	    (!request->pattern->misses ||
	     sizes_are_in_bytes(request->size_text)))
		return usage_error("give the size of each array with --array");
	if (!request->array_texts.count)
		append(request->arrays, request->nr_arrays)->size = 1;

	for (i = 0; i < request->array_texts.count; i++) {
		const char *text = request->array_texts.items[i];
		const char *why = parse_array(request, text,
					      append(request->arrays,
						     request->nr_arrays));

		if (why)
			return usage_error("--array '%s': %s", text, why);
	}
	return settle_shares(request);
}

/* Only ratios matter here, so a part of a unit is kept. */
static int read_sizes(struct request *request)
{
	const char *why = parse_size_list(request->size_text,
					  request->unit_bytes, &request->sizes,
					  &request->nr_sizes);
	size_t i;

	for (i = 0; !why && i < request->nr_sizes; i++) {
		request->sizes[i] /= request->unit_bytes;
		if (request->sizes[i] > 1 && !request->array_texts.count)
			why = "with no --array, a size is a share of the array, from 0 to 1";
	}
	return refuse_value("sizes", request->size_text, why);
}

static int parse_request(struct request *request, int argc, char **argv)
{
	size_t i;

	if (parse_options(argc, argv, request))
		return -1;
	for (i = 0; optind < argc && i < ARRAY_SIZE(patterns); i++) {
		if (!strcasecmp(argv[optind], patterns[i].name))
			request->pattern = &patterns[i];
	}
	if (!request->pattern)
		return usage_error(
			"expected a pattern: scan, random, stack or scans");
	if (!request->size_text)
		return usage_error("give the cache's sizes with --sizes");
	return read_arrays(request) ?: read_sizes(request);
}

static double misses_at(const struct request *request, double size)
{
	if (request->pattern->misses)
		return request->pattern->misses(size / request->total);
	return calculus_scans(request->arrays, request->nr_arrays, size);
}

/* In the terms that the cache's sizes were given in. */
static struct figure format_amount(const struct request *request, double units)
{
	if (sizes_are_in_bytes(request->size_text))
		return format_size(units * request->unit_bytes);
	return figure_of("%.15g", units);
}

static void print_formula(const struct request *request)
{
	const struct pattern *pattern = request->pattern;
	size_t i;

	printf("Miss ratio m of a warm cache of size S, under random replacement\n\n  %s\n",
	       pattern->formula);
	if (pattern->series)
		printf("  %s   (the series)\n", pattern->series_formula);
	if (pattern->misses)
		printf("\nwhere w = S / N and N = %s%s.\n",
		       format_amount(request, request->total).text,
		       pattern->misses == calculus_scan ?
			       ", and W0 is Lambert's W function" :
			       "");
	else
		printf("\nwhere w = S / the sum of N[i], and\n");
	for (i = 0; !pattern->misses && i < request->nr_arrays; i++)
		printf("  N[%zu] = %s, p[%zu] = %.5g\n", i + 1,
		       format_amount(request, request->arrays[i].size).text,
		       i + 1, request->arrays[i].share);
	printf("From w = 1 on, m = 0.\n\n");
}

static void print_text(const struct request *request)
{
	const struct pattern *pattern = request->pattern;
	struct table table = { .columns = pattern->series ? "rrrr" : "rrr" };
	size_t i;

	print_formula(request);
	table_add(&table, "S", "w", "m");
	if (pattern->series)
		table_add(&table, "Series");
	for (i = 0; i < request->nr_sizes; i++) {
		double size = request->sizes[i], omega = size / request->total;

		table_add(&table, format_amount(request, size).text,
			  figure_of("%.5g", omega).text,
			  figure_of("%.5f", misses_at(request, size)).text);
		if (pattern->series)
			table_add(
				&table,
				figure_of("%.5f", pattern->series(omega)).text);
	}
	table_print(&std_out, &table);
}

static void print_json(const struct request *request)
{
	const struct pattern *pattern = request->pattern;
	json_t *result = json_object(), *list, *entry;
	size_t i;

	put_text(result, "pattern", pattern->name);
	put_text(result, "formula", pattern->formula);
	if (pattern->series)
		put_text(result, "series", pattern->series_formula);
	list = put_list(result, "arrays");
	for (i = 0; i < request->nr_arrays; i++) {
		entry = add_object(list);
		json_put(entry, "size", json_amount(request->arrays[i].size));
		put_figure(entry, "share", request->arrays[i].share);
	}
	list = put_list(result, "points");
	for (i = 0; i < request->nr_sizes; i++) {
		double size = request->sizes[i], omega = size / request->total;

		entry = add_object(list);
		json_put(entry, "size", json_amount(size));
		put_figure(entry, "omega", omega);
		put_figure(entry, "miss_ratio", misses_at(request, size));
		if (pattern->series)
			put_figure(entry, "series_miss_ratio",
				   pattern->series(omega));
	}
	print_result(result);
}

static int run(int argc, char **argv)
{
	struct request request = { .unit_bytes = DEFAULT_UNIT_BYTES };
	int err = parse_request(&request, argc, argv);

	if (!err && cli.json)
		print_json(&request);
	else if (!err)
		print_text(&request);
	free(request.array_texts.items);
	free(request.arrays);
	free(request.sizes);
	return err;
}

const struct command formula_command = {
	.name = "formula",
	.summary = "give the miss ratio of a simple pattern in closed form",
	.usage =
		"PATTERN [--array N[:SHARE]]... --sizes LIST\n"
		"Gives the miss ratio of a warm cache with random replacement, in closed form.\n"
		"\n"
		"PATTERN is one of:\n"
		"  scan     a loop over one array\n"
		"  random   random elements of one array\n"
		"  stack    back and forth over one array\n"
		"  scans    loops over several arrays at once\n",
	.options = GROUPS({ "Options", options, 0 }),
	.examples =
		"  cachefit formula scan --array 8G --sizes 2G,4G,6G\n"
		"  cachefit formula stack --sizes 0.25,0.5,0.75\n"
		"  cachefit formula scans --array 1000:0.75 --array 1000:0.25 --sizes 1000\n",
	.most_operands = 1,
	.operand_choices = "scan|random|stack|scans",
	.run = run,
	.csv = formula_csv,
};
