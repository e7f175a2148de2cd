// SPDX-License-Identifier: GPL-2.0-or-later
#include "profile/rows.h"

/* A row starts with so many values that say which it is. */
static const size_t nr_keys[] = { [FIELD_HISTOGRAM] = 2, [FIELD_BANDS] = 1 };

size_t field_nr_rows(const struct field *field)
{
	if (field->shape == FIELD_COUNTER)
		return 1;
	return field->shape == FIELD_BANDS ? CACHEFIT_FIRST_BAND + 1 :
					     CACHEFIT_NR_BUCKETS;
}

/* A histogram is kept column by column, and the rest row by row. */
static u64 *cell(const struct subject *subject, const struct field *field,
		 size_t row, size_t column)
{
	size_t nr_rows = field_nr_rows(field);

	return field_values(subject, field) +
	       (field->shape == FIELD_HISTOGRAM ?
			column * nr_rows + row :
			row * (field->count / nr_rows) + column);
}

void rows_begin(struct subject *subject)
{
	memset(subject->unmeasured, true, sizeof(subject->unmeasured));
}

const char *row_store(struct subject *subject, const struct field *field,
		      const struct row *row)
{
	size_t first = nr_keys[field->shape], index = 0, i;

	if (row->nr_values != first + field->count / field_nr_rows(field))
		return "it has the wrong number of values";
	if (field->shape == FIELD_BANDS)
		index = row->values[0];
	if (index > CACHEFIT_FIRST_BAND)
		return "there is no such band";
	if (field->shape == FIELD_HISTOGRAM) {
		index = cachefit_bucket(row->values[0] ?: 1);
		if (row->values[0] != cachefit_bucket_low(index) ||
		    row->values[1] != cachefit_bucket_high(index))
			return "its bounds are not those of a bucket";
	}
	for (i = first; i < row->nr_values; i++) {
		u64 *count = cell(subject, field, index, i - first);

		if (*count && field->shape == FIELD_HISTOGRAM)
			return "that bucket came before";
		*count = row->values[i];
	}
	field_unmeasured(subject, field) = false;
	return NULL;
}

void rows_end(struct subject *subject)
{
	size_t i;

	for (i = 0; i < NR_STREAMS; i++)
		stream_table[i].find_empty(subject);
}

const char *rows_check(const struct subject *subject)
{
	const char *why = NULL;
	size_t i;

	for (i = 0; !why && i < NR_STREAMS; i++)
		why = stream_table[i].check(subject);
	return why;
}

bool row_fetch(const struct subject *subject, const struct field *field,
	       size_t index, struct row *row)
{
	size_t first = nr_keys[field->shape], i;
	u64 any = 0;

	row->nr_values = first + field->count / field_nr_rows(field);
	row->values[0] = index;
	if (field->shape == FIELD_HISTOGRAM) {
		row->values[0] = cachefit_bucket_low(index);
		row->values[1] = cachefit_bucket_high(index);
	}
	for (i = first; i < row->nr_values; i++)
		any |= row->values[i] = *cell(subject, field, index, i - first);
	/* A band with no samples has only what rounding left. */
	return field->shape == FIELD_BANDS ? row->values[first] : any || !first;
}
