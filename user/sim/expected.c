// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>

#include "sim/feed.h"
#include "sim/simulation.h"
#include "sim/zhou.h"
#include "sys/workers.h"
#include "util/alloc.h"
#include "util/output.h"
#include "util/units.h"

#define BATCH (8 * THINNING_CHUNK)
/* With an epsilon, no more keys than this are kept to count the distinct. */
#define COUNTED_KEYS 65536

/* @hits is by point. */
struct key_total {
	u64 key;
	u64 first_reference;
	u64 references;
	double hits[];
};

/**
 * struct pass - the work in hand
 * @simulation: the request, and the results
 * @caches: by point
 * @keys: a batch
 * @count: its length
 * @start: references before it
 * @miss_chances: the batch's, for one point after another
 * @numbers: of the keys, unless memory must stay bounded
 * @thinning: in that case it has a limit of keys, and estimates their number
 * @totals: by id, for @per_key
 * @totals_room: its length
 * @per_reference: open if it was asked for
 * @per_key: likewise
 */
struct pass {
	struct simulation *simulation;
	struct zhou *caches;
	u64 *keys;
	size_t count;
	u64 start;
	double *miss_chances;
	struct key_table numbers;
	struct thinning thinning;
	void *totals;
	u32 totals_room;
	struct output per_reference;
	struct output per_key;
};

static size_t total_bytes(const struct pass *pass)
{
	return sizeof(struct key_total) +
	       pass->simulation->nr_points * sizeof(double);
}

static struct key_total *total_of(const struct pass *pass, u32 id)
{
	return (void *)((char *)pass->totals + id * total_bytes(pass));
}

static double hit_chance(const struct pass *pass, size_t point, size_t at)
{
	return 1 - pass->miss_chances[point * BATCH + at];
}

static void apply_to_point(size_t point, void *data)
{
	struct pass *pass = data;
	double *chances = pass->miss_chances + point * BATCH, sum = 0;
	size_t i;

	zhou_apply(&pass->caches[point], pass->keys, chances, pass->count);
	for (i = 0; i < pass->count; i++)
		sum += chances[i];
	pass->simulation->points[point].misses += sum;
}

static void write_header(const struct pass *pass, FILE *stream,
			 const char *columns, const char *prefix)
{
	size_t i;

	if (!stream)
		return;
	fputs(columns, stream);
	for (i = 0; i < pass->simulation->nr_points; i++)
		fprintf(stream, ",%s%.0f", prefix,
			pass->simulation->points[i].size);
	fputc('\n', stream);
}

static int write_references(struct pass *pass)
{
	FILE *stream = pass->per_reference.stream;
	size_t i, point;

	for (i = 0; stream && i < pass->count; i++) {
		fprintf(stream, "%llu,%llu", pass->start + i + 1,
			pass->keys[i]);
		for (point = 0; point < pass->simulation->nr_points; point++)
			fprintf(stream, ",%.6f", hit_chance(pass, point, i));
		fputc('\n', stream);
	}
	return output_check(&pass->per_reference);
}

static int write_keys(struct pass *pass)
{
	FILE *stream = pass->per_key.stream;
	size_t point;
	u32 id;

	write_header(pass, stream, "key,first_reference,references",
		     "expected_hits_");
	for (id = 0; stream && id < pass->numbers.count; id++) {
		const struct key_total *total = total_of(pass, id);

		fprintf(stream, "%llu,%llu,%llu", total->key,
			total->first_reference, total->references);
		for (point = 0; point < pass->simulation->nr_points; point++)
			fprintf(stream, ",%.6f", total->hits[point]);
		fputc('\n', stream);
		if (!(id % BATCH) && output_check(&pass->per_key))
			return -1;
	}
	return 0;
}

static void add_to_totals(struct pass *pass, const u32 *ids)
{
	size_t i, point;

	pass->totals = grow_by_id(pass->totals, &pass->totals_room,
				  pass->numbers.count, total_bytes(pass));
	for (i = 0; i < pass->count; i++) {
		struct key_total *total = total_of(pass, ids[i]);

		total->key = pass->keys[i];
		if (!total->references++)
			total->first_reference = pass->start + i + 1;
		for (point = 0; point < pass->simulation->nr_points; point++)
			total->hits[point] += hit_chance(pass, point, i);
	}
}

/* This may reorder the batch. */
static int count_keys(struct pass *pass)
{
	struct diag *diag = pass->simulation->diag;
	autofree u32 *ids = NULL;
	size_t done;

	if (pass->thinning.max_keys) {
		for (done = 0; done < pass->count; done += THINNING_CHUNK) {
			size_t count = MIN(pass->count - done, THINNING_CHUNK);

			if (thinning_apply(&pass->thinning, pass->keys + done,
					   &count, diag))
				return -1;
		}
		return 0;
	}
	ids = xreallocarray(NULL, pass->count, sizeof(*ids));
	if (numbering_apply(&pass->numbers, pass->keys, ids, pass->count, diag))
		return -1;
	if (pass->per_key.stream)
		add_to_totals(pass, ids);
	return 0;
}

static int check_memory(const struct pass *pass)
{
	const struct simulation *simulation = pass->simulation;
	double bytes = (double)(pass->totals_room * total_bytes(pass));
	size_t i;

	bytes += (double)pass->numbers.count * FEED_BYTES_PER_KEY;
	/* The tables may all double in the next batch. */
	for (i = 0; i < simulation->nr_points; i++)
		bytes += 3 * pass->caches[i].bytes + BATCH * sizeof(double);
	return check_memory_limit(simulation, bytes,
				  "use --epsilon, or fewer or smaller sizes");
}

static int read_batch(struct pass *pass)
{
	ssize_t got = trace_read(pass->simulation->trace, pass->keys, BATCH);

	pass->start += pass->count;
	pass->count = got;
	return got < 0 ? -1 : 0;
}

static int run_pass(struct pass *pass)
{
	struct simulation *simulation = pass->simulation;
	double weight, keys;

	write_header(pass, pass->per_reference.stream, "reference,key",
		     "hit_probability_");
	do {
		if (check_memory(pass) || read_batch(pass))
			return -1;
		progress(simulation->diag, "Read %s references",
			 format_count((double)pass->start).text);
		workers_run(simulation->nr_points, apply_to_point, pass);
		if (write_references(pass) || count_keys(pass))
			return -1;
	} while (pass->count == BATCH);
	progress_end(simulation->diag);

	weight = thinning_weight(&pass->thinning);
	keys = (double)(pass->numbers.count ?: pass->thinning.numbers.count);
	simulation->rate = 1;
	simulation->references = (double)(pass->start + pass->count);
	simulation->distinct = fmin(keys * weight, simulation->references);
	simulation->distinct_estimated = weight > 1;
	return write_keys(pass);
}

static void free_pass(struct pass *pass)
{
	size_t i;

	for (i = 0; i < pass->simulation->nr_points; i++)
		zhou_free(&pass->caches[i]);
	numbering_free(&pass->numbers);
	thinning_freeze(&pass->thinning);
	output_close(&pass->per_reference);
	output_close(&pass->per_key);
	free(pass->caches);
	free(pass->keys);
	free(pass->miss_chances);
	free(pass->totals);
}

int simulation_expect(struct simulation *simulation,
		      const struct expected_options *options)
{
	size_t count = simulation->nr_points, i;
	struct pass pass = {
		.simulation = simulation,
		.caches = xcalloc(count, sizeof(*pass.caches)),
		.keys = xcalloc(BATCH, sizeof(*pass.keys)),
		.miss_chances = xcalloc(count * BATCH, sizeof(double)),
		.thinning.period = CACHEFIT_PERIOD_ALL,
	};
	bool failed;

	if (options->epsilon && !options->per_key)
		pass.thinning.max_keys = COUNTED_KEYS;
	for (i = 0; i < count; i++)
		zhou_init(&pass.caches[i], simulation->nr_sets,
			  simulation->points[i].size / simulation->nr_sets,
			  options->epsilon);
	failed = output_open(&pass.per_reference, options->per_reference,
			     simulation->diag) ||
		 output_open(&pass.per_key, options->per_key,
			     simulation->diag) ||
		 run_pass(&pass) || output_commit(&pass.per_reference) ||
		 output_commit(&pass.per_key);
	free_pass(&pass);
	return failed ? -1 : 0;
}
