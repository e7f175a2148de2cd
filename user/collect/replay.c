// SPDX-License-Identifier: GPL-2.0-or-later
/* Readings that were saved, as Documentation/commands/record.rst describes. */
#include <stdlib.h>

#include "collect/collector.h"
#include "collect/debugfs.h"
#include "collect/memory.h"
#include "profile/streams.h"
#include "util/calendar.h"
#include "util/file.h"
#include "util/search.h"

#define MAX_READINGS_BYTES (64U << 20)
/* The recorder still wakes ten times in each second of it. */
#define MAX_SPAN_S DAY_S
/* Dates are too large for their sums to be exact. */
#define ROUNDING_S 1e-3

/* The state is one profile of all records, whose seconds are their dates. */
static int replay_open(struct collector *collector, const char *path)
{
	autofree char *text = file_read_text(
		path, "file of readings", MAX_READINGS_BYTES, collector->diag);
	struct profile *saved = collector->state = xcalloc(1, sizeof(*saved));
	struct clock *clock = &collector->clock;

	if (!text || debugfs_parse_saved(saved, file_display_name(path), text,
					 collector->diag))
		return -1;
	clock->replayed = true;
	clock->epoch_s = saved->subjects->seconds;
	clock->end_s = saved->subjects[saved->nr_subjects - 1].seconds -
		       clock->epoch_s;
	collector->cgroup_mount = xstrdup("");
	collector->has_cgroups = true;
	if (clock->end_s <= MAX_SPAN_S)
		return 0;
	return fail(collector->diag, "%s: the readings span more than a day",
		    file_display_name(path));
}

/* The records of the latest reading so far, from the first to before @end. */
static const struct subject *latest(const struct collector *collector,
				    const struct subject **end)
{
	const struct profile *saved = collector->state;
	const struct subject *last =
		last_at_most(saved->subjects, saved->nr_subjects, seconds,
			     clock_date_s(&collector->clock) + ROUNDING_S);

	*end = last + 1;
	while (last->kind != SUBJECT_HOST)
		last--;
	return last;
}

static const struct subject *record_of(const struct collector *collector,
				       const char *cgroup)
{
	const struct subject *end, *record = latest(collector, &end);

	while (record < end && strcmp(record->name, cgroup) != 0)
		record++;
	return record < end ? record : NULL;
}

static int replay_find(struct collector *collector, const char *cgroup, u64 *id)
{
	const struct subject *record = record_of(collector, cgroup);

	if (!record)
		return fail(collector->diag,
			    "there is no cgroup %s in the first reading",
			    cgroup);
	*id = record->id;
	return 0;
}

static int replay_read(struct collector *collector, unsigned int wanted,
		       struct reading *reading)
{
	const struct subject *end, *record = latest(collector, &end);

	for (; record < end; record++) {
		bool host = record->kind == SUBJECT_HOST;
		struct subject *copy;

		if (!(wanted & (host ? READ_HOST : READ_CGROUPS))) {
			reading->nr_unread += !host;
			continue;
		}
		copy = profile_add_subject(&reading->counts, record->kind,
					   record->name);
		copy->id = record->id;
		if (subject_add_counts(copy, record))
			return fail(collector->diag,
				    "the counts of %s are too large",
				    record->name);
	}
	return 0;
}

static void replay_measure(struct collector *collector, const char *cgroup,
			   u64 *memory)
{
	const struct subject *record = record_of(collector, cgroup);

	if (record)
		memory_update(memory, record->memory);
}

static void replay_describe(struct collector *collector,
			    struct profile *profile)
{
	profile->kernel = xstrdup("");
}

static void replay_close(struct collector *collector)
{
	profile_free(collector->state);
	free(collector->state);
}

const struct collector_ops replay_collector = {
	.name = "replay:",
	.open = replay_open,
	.find = replay_find,
	.read = replay_read,
	.measure = replay_measure,
	.describe = replay_describe,
	.close = replay_close,
};
