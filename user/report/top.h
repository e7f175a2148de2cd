/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_REPORT_TOP_H
#define CACHEFIT_REPORT_TOP_H

/* The table of 'cachefit top', for the screen and for scripts. */

#include "collect/monitor.h"
#include "report/printer.h"
#include "util/units.h"

enum top_column {
	TOP_REFERENCES,
	TOP_CACHE,
	TOP_MEASURED,
	TOP_NOW,
	TOP_HALF,
	TOP_DOUBLE,
	TOP_ERROR,
	TOP_KNEE,
	TOP_NAME,
	NR_TOP_COLUMNS
};

/**
 * struct top_row - the host or a cgroup
 * @name: made printable
 * @figures: by column; NaN where one is not known
 * @blindness: see subject_blindness()
 */
struct top_row {
	char *name;
	double figures[TOP_NAME];
	unsigned int blindness;
};

/**
 * struct top - the caller sets the first three
 * @cgroup: the rows are this one and those below it
 * @sort: largest first, or for names in rising order
 * @reverse: the other way. Unknown figures still come last
 * @rows: in that order
 * @nr_rows: their number
 * @at: when they were read
 * @span_s: what their curves cover
 */
struct top {
	const char *cgroup;
	enum top_column sort;
	bool reverse;
	struct top_row *rows;
	size_t nr_rows;
	time_t at;
	double span_s;
};

#define TOP_BLIND_MARK "*"
#define TOP_BLIND_NOTE \
	TOP_BLIND_MARK \
	" Much of its work is invisible (mmap, direct I/O or ZFS), and is not counted."

/* Takes a new reading. */
int top_update(struct top *top, struct monitor *monitor);
void top_sort(struct top *top);
void top_free(struct top *top);

/* Finds a column by its title, in any case. */
bool top_find_column(const char *title, enum top_column *column);
const char *top_title(enum top_column column);
struct figure top_cell(const struct top_row *row, enum top_column column);
/* The caller frees it. */
char *top_heading(const struct top *top);

void top_print_text(struct printer *out, const struct top *top);
json_t *top_json(const struct top *top);

#endif
