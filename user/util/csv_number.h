/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_UTIL_CSV_NUMBER_H
#define CACHEFIT_UTIL_CSV_NUMBER_H

/* A number as spreadsheets write it, in any locale. */

/**
 * struct csv_number - the parts of a cell such as "$1,234.50" or "1.234,5 GB"
 * @currency: any sign or code that stood before the number
 * @digits: the number as strtod() takes it
 * @exponent: the end of that, if it has one
 * @unit: what stood after it
 */
struct csv_number {
	char currency[16];
	char digits[64];
	char exponent[8];
	char unit[16];
};

/* '.' or ',' if the number in @cell shows which is its decimal mark, or 0. */
char csv_number_mark(const char *cell);
/*
 * @mark settles a case like 1,234; if it is 0, that is an error. Returns NULL,
 * or what is wrong.
 */
const char *csv_read_number(const char *cell, char mark,
			    struct csv_number *number);

#endif
