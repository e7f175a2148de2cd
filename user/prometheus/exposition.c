// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "prometheus/families.h"
#include "util/alloc.h"

struct exposed {
	char *cgroup;
	struct metrics metrics;
};

static void set_storage(struct metrics *metrics, const struct subject *subject)
{
	struct storage storage = subject_storage(subject);
	double *figures;

	if (!storage.busiest)
		return;
	figures = metrics->storage[storage.busiest->medium];
	figures[STORAGE_USED] = storage.used_bytes;
	figures[STORAGE_SIZE] = storage.size_bytes;
	metrics->on_btrfs = storage.has_btrfs;
}

/* It has the labels of the first @nr_axes axes. */
static void print_series(FILE *stream, const struct family *family,
			 const char *suffix, const struct exposed *exposed,
			 const size_t *indexes, size_t nr_axes, double value)
{
	size_t i;

	if (isnan(value))
		return;
	fputs(family->name, stream);
	fputs(suffix, stream);
	if (!family->host_wide) {
		fprintf(stream, "{cgroup=%s", exposed->cgroup);
		for (i = 0; i < nr_axes && family->axes[i].label; i++)
			fprintf(stream, ",%s=\"%s\"", family->axes[i].label,
				axis_value(&family->axes[i], indexes[i],
					   exposed->metrics.page_bytes)
					.text);
		fputc('}', stream);
	}
	fprintf(stream, value == floor(value) ? " %.0f\n" : " %.3f\n", value);
}

static void print_subject(FILE *stream, const struct family *family,
			  const struct exposed *exposed)
{
	bool histogram = family->type == FAMILY_HISTOGRAM;
	const struct metrics *metrics = &exposed->metrics;
	double value = 0;
	size_t at[2];

	for (at[0] = 0; at[0] < axis_length(&family->axes[0]); at[0]++) {
		for (at[1] = 0; at[1] < axis_length(&family->axes[1]);
		     at[1]++) {
			value = *family_value(family, metrics, at[0], at[1]);
			print_series(stream, family, histogram ? "_bucket" : "",
				     exposed, at, 2, value);
		}
		if (!histogram)
			continue;
		print_series(stream, family, "_sum", exposed, at, 1,
			     metrics->distance_sum[at[0]] *
				     metrics->page_bytes);
		print_series(stream, family, "_count", exposed, at, 1, value);
	}
}

static void print_heading(FILE *stream, const char *name, const char *help,
			  enum family_type type)
{
	fprintf(stream, "# HELP %s %s\n# TYPE %s %s\n", name, help, name,
		type == FAMILY_COUNTER	 ? "counter" :
		type == FAMILY_HISTOGRAM ? "histogram" :
					   "gauge");
}

char *exposition_text(const struct profile *totals, size_t nr_omitted)
{
	size_t count = totals->nr_subjects, length, i;
	autofree struct exposed *all = xcalloc(count, sizeof(*all));
	const struct family *family;
	char *text = NULL;
	FILE *stream = open_memstream(&text, &length);

	if (!stream)
		out_of_memory();
	for (i = 0; i < count; i++) {
		all[i].cgroup = label_quote(totals->subjects[i].name);
		metrics_from_subject(&all[i].metrics, &totals->subjects[i]);
		set_storage(&all[i].metrics, &totals->subjects[i]);
		all[i].metrics.page_bytes = (double)totals->unit_bytes;
		all[i].metrics.zfs_accesses = (double)totals->zfs_accesses;
	}
	for (family = families; family->name; family++) {
		print_heading(stream, family->name, family->help, family->type);
		for (i = 0; i < (family->host_wide ? 1 : count); i++)
			print_subject(stream, family, &all[i]);
	}
	print_heading(stream, "cachefit_cgroups_omitted",
		      "Cgroups that the module follows, but are not exported.",
		      FAMILY_PEAK);
	fprintf(stream, "cachefit_cgroups_omitted %zu\n", nr_omitted);
	for (i = 0; i < count; i++)
		free(all[i].cgroup);
	if (fclose(stream))
		out_of_memory();
	return text;
}
