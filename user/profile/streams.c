// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stddef.h>

#include "profile/bands.h"
#include "profile/streams.h"
#include "util/text.h"

/* Each count was rounded at both ends of the recording. */
#define ROUNDING_PER_BAND (2.0 * CACHEFIT_BAND_BUCKETS + CACHEFIT_NR_GROUPS + 1)

#define VALUE_BYTES 8
#define FIELD(stream, name, member)                              \
	STREAM_##stream, name, offsetof(struct subject, member), \
		sizeof(((struct subject *)NULL)->member) / VALUE_BYTES
#define SERIES(family, ...) \
	.metric = "cachefit_" family, .labels = { __VA_ARGS__ }

/* Documentation/ABI/debugfs-cachefit defines each. A file has them in this order. */
/* clang-format off */
const struct field stream_fields[] = {
	{ FIELD(FILE, "reads", counts[CACHEFIT_READS]), SERIES("references_total", "read") },
	{ FIELD(FILE, "writes", counts[CACHEFIT_WRITES]), SERIES("references_total", "write") },
	{ FIELD(FILE, "faults", counts[CACHEFIT_FAULTS]), SERIES("references_total", "fault") },
	{ FIELD(FILE, "direct", counts[CACHEFIT_DIRECT]), SERIES("pages_total", "direct") },
	{ FIELD(FILE, "added", counts[CACHEFIT_ADDED]), SERIES("pages_total", "added") },
	{ FIELD(FILE, "evicted", counts[CACHEFIT_EVICTED]), SERIES("pages_total", "evicted") },
	{ FIELD(FILE, "slotless", counts[CACHEFIT_SLOTLESS]), SERIES("pages_total", "slotless") },
	{ FIELD(FILE, "sampled_added", counts[CACHEFIT_SAMPLED_ADDED]),
	  SERIES("estimated_pages_total", "added") },
	{ FIELD(FILE, "sampled_hits", counts[CACHEFIT_SAMPLED_HITS]),
	  SERIES("estimated_pages_total", "hit") },
	{ FIELD(FILE, "sampled_misses", counts[CACHEFIT_SAMPLED_MISSES]),
	  SERIES("estimated_pages_total", "miss") },
	{ FIELD(FILE, "samples", reuse.samples), SERIES("samples_total", "taken"), .needed = true },
	{ FIELD(FILE, "sampled", reuse.sampled), SERIES("estimated_references_total"),
	  .needed = true },
	{ FIELD(FILE, "thinned", reuse.thinned), SERIES("samples_total", "thinned") },
	{ FIELD(FILE, "lost", reuse.lost), SERIES("samples_total", "lost") },
	{ FIELD(FILE, "first_touches", reuse.first),
	  SERIES("first_touches_total", "fetch", "overwrite"), .needed = true },
	{ FIELD(FILE, "distance", reuse.distance), SERIES("stack_distance_bytes"),
	  .shape = FIELD_HISTOGRAM, .needed = true },
	{ FIELD(FILE, "reuse_time", reuse.time), .shape = FIELD_HISTOGRAM },
	{ FIELD(FILE, "band", reuse.bands), SERIES("depth_weight_total"),
	  .shape = FIELD_BANDS, .needed = true },
	{},
};
/* clang-format on */

_Static_assert(ARRAY_SIZE(stream_fields) <= MAX_FIELDS, "raise MAX_FIELDS");

static bool any_of(const u64 *values, size_t count)
{
	while (count && !values[count - 1])
		count--;
	return count;
}

/* A reuse leaves a row in all three, and a first touch one in the bands. */
static void find_empty_in_file(struct subject *subject)
{
	const struct cachefit_reuse *reuse = &subject->reuse;
	const struct field *distance = field_named("distance");
	const struct field *time = field_named("reuse_time");
	unsigned int i;

	for (i = 0; i < CACHEFIT_FIRST_BAND; i++) {
		if (reuse->bands[i].samples)
			return;
	}
	if (any_of(field_values(subject, distance), distance->count) ||
	    any_of(reuse->time, time->count))
		return;
	field_unmeasured(subject, distance) = false;
	field_unmeasured(subject, time) = false;
	if (!any_of(reuse->first, CACHEFIT_NR_KINDS))
		field_unmeasured(subject, field_named("band")) = false;
}

static const char *check_file(const struct subject *subject)
{
	const struct cachefit_reuse *reuse = &subject->reuse;
	unsigned int i, j;
	double seen = 0;
	autofree char *lacking = list_unmeasured(subject, true);

	if (lacking)
		return NULL;
	for (i = 0; i <= CACHEFIT_FIRST_BAND; i++) {
		const struct cachefit_band *band = &reuse->bands[i];
		double slack = band->samples ? ROUNDING_PER_BAND : 0;
		double weight = band_weight(reuse, i), grouped = 0;

		for (j = 0; j < CACHEFIT_NR_GROUPS; j++)
			grouped += (double)band->groups[j];
		if (fabs(grouped - weight) > slack + 1e-12 * grouped ||
		    (double)band->extrapolated > weight + slack)
			return "its distances do not add up to its bands";
		seen += weight - (double)band->extrapolated - slack;
	}
	if (seen > (double)reuse->sampled * (1 + 1e-12))
		return "its distances add up to more than was sampled";
	return NULL;
}

const struct stream stream_table[NR_STREAMS] = {
	[STREAM_FILE] = { "counts", find_empty_in_file, check_file },
};

const struct field *field_named(const char *name)
{
	const struct field *field;

	for_each_field(field) {
		if (!strcmp(name, field->name))
			return field;
	}
	return NULL;
}

double measured_value(const struct subject *subject, const u64 *count)
{
	const struct field *field = stream_fields;

	while (count < field_values(subject, field) ||
	       count >= field_values(subject, field) + field->count)
		field++;
	return field_unmeasured(subject, field) ? NAN : (double)*count;
}

char *list_unmeasured(const struct subject *subject, bool needed)
{
	const struct field *field;
	char *list = NULL;

	for_each_field(field) {
		if (field_unmeasured(subject, field) &&
		    (needed ? field->needed : field->shape == FIELD_COUNTER))
			text_append(&list, "%s\"%s\"", list ? ", " : "",
				    field->name);
	}
	return list;
}

static int combine(struct subject *subject, const struct subject *other,
		   bool add)
{
	const struct field *field;
	size_t i;

	for_each_field(field) {
		const u64 *theirs = field_values(other, field);
		u64 *ours = field_values(subject, field);

		field_unmeasured(subject, field) |=
			field_unmeasured(other, field);
		if (field_unmeasured(subject, field)) {
			memset(ours, 0, field->count * sizeof(*ours));
			continue;
		}
		for (i = 0; i < field->count; i++) {
			/* They must stay JSON integers. */
			if (theirs[i] > (add ? INT64_MAX - ours[i] : ours[i]))
				return -1;
			ours[i] += add ? theirs[i] : -theirs[i];
		}
	}
	return 0;
}

int subject_add_counts(struct subject *sum, const struct subject *part)
{
	return combine(sum, part, true);
}

int subject_subtract_counts(struct subject *subject,
			    const struct subject *earlier)
{
	return combine(subject, earlier, false);
}
