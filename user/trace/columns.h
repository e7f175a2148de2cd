/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_TRACE_COLUMNS_H
#define CACHEFIT_TRACE_COLUMNS_H

/* What the columns of a table mean. */

#include "trace/grid.h"

enum role {
	ROLE_KEY,
	ROLE_OFFSET,
	ROLE_SIZE,
	ROLE_DEVICE,
	ROLE_HOST,
	ROLE_OPERATION,
	ROLE_TIME,
	NR_ROLES
};

extern const char *const role_names[NR_ROLES];

/**
 * struct columns - how to make a request of a row
 * @kind: of the trace
 * @number: of each role's column, from 1; 0 for none
 * @offset_bytes: what the offset counts; 0 while that is not known
 * @size_bytes: the same for the size
 * @tick_s: what the time counts
 * @counts_keys: the size is a number of keys in a row, from the offset on
 * @hexadecimal: offsets are, even without 0x
 * @one_is_write: in the operation column
 */
struct columns {
	enum trace_kind kind;
	int number[NR_ROLES];
	u64 offset_bytes;
	u64 size_bytes;
	double tick_s;
	bool counts_keys;
	bool hexadecimal;
	bool one_is_write;
};

/**
 * struct column_name - what a header's cell says
 * @role: %NR_ROLES if it says nothing
 * @rank: of two columns with one role, the higher is meant
 * @bytes: what it counts, or 0
 * @sectors: it counts sectors
 * @memory: it is an address in memory
 */
struct column_name {
	enum role role;
	int rank;
	u64 bytes;
	bool sectors;
	bool memory;
};

/* A key that may be only the row's number, such as "id". */
#define RANK_WEAK 1

struct column_name column_name_read(struct span cell);

/* For grid_find_header(); @list is the text of --columns, or NULL. */
bool columns_know_name(struct span cell, const void *list);

/* From --columns or the header. It reports what it cannot tell. */
int columns_choose(struct columns *columns, struct reader *reader,
		   const struct grid *grid);
/* Settles whether offsets and sizes are bytes or sectors, or asks. */
int columns_choose_units(struct columns *columns, struct reader *reader,
			 const struct grid *grid);
char *columns_describe(const struct columns *columns, const struct grid *grid);

#endif
