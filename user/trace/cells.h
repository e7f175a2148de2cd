/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_TRACE_CELLS_H
#define CACHEFIT_TRACE_CELLS_H

/*
 * Cuts a line of a table into cells. libcsv copies each byte through a state
 * machine, which would cost more than all the rest of an exact curve.
 */

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "trace/span.h"

#define MAX_CELLS 256
#define CELLS_OPEN_QUOTE (-1)
/* A quote from an earlier line ends inside a cell, so it has swallowed rows. */
#define CELLS_STRAY_QUOTE (-2)
/* As a delimiter: any run of blanks, or none at all. */
#define BY_BLANKS ' '
#define WHOLE_LINE '\n'

/* Cells are trimmed and unquoted here, and by cell_text() after cells_split(). */
int cells_split_carefully(struct span line, char delimiter,
			  struct span cells[MAX_CELLS]);

static inline struct span cell_text(struct span cell)
{
	if (cell.length && (unsigned char)*cell.at > ' ' &&
	    (unsigned char)cell.at[cell.length - 1] > ' ')
		return cell;
	return span_trim(cell);
}

/* A bit for each of 16 bytes that equals @wanted. */
static inline unsigned int find_bytes(const char *at, char wanted)
{
#ifdef __SSE2__
	return _mm_movemask_epi8(_mm_cmpeq_epi8(
		_mm_loadu_si128((const __m128i *)at), _mm_set1_epi8(wanted)));
#else
	unsigned int found = 0, i;

	for (i = 0; i < 16; i++)
		found |= (at[i] == wanted) << i;
	return found;
#endif
}

static inline u64 find_in_chunk(const char *at, char wanted)
{
	return find_bytes(at, wanted) | find_bytes(at + 16, wanted) << 16;
}

/* Returns how many cells there are; those past %MAX_CELLS are left out. */
static inline int cells_split(struct span line, char delimiter,
			      struct span cells[MAX_CELLS])
{
	const char *start = line.at;
	int count = 0;
	size_t done;

	if (line.length >= MAX_CELLS)
		return cells_split_carefully(line, delimiter, cells);
	for (done = 0; done < line.length; done += 32) {
		const char *chunk = line.at + done;
		size_t left = line.length - done;
		u64 inside = BIT_ULL(left < 32 ? left : 32) - 1;
		u64 odd = find_in_chunk(chunk, '"');
		u64 ends = find_in_chunk(chunk, delimiter) & inside;

		if (delimiter == BY_BLANKS)
			odd |= find_in_chunk(chunk, '\t');
		if (odd & inside)
			return cells_split_carefully(line, delimiter, cells);
		for (; ends; ends &= ends - 1) {
			const char *end = chunk + __builtin_ctzll(ends);

			cells[count] = (struct span){ start, end - start };
			count += delimiter != BY_BLANKS || end > start;
			start = end + 1;
		}
	}
	cells[count] = span_from(line, start - line.at);
	return count + (delimiter != BY_BLANKS || cells[count].length);
}

/* '.' or ',' if the number in @cell shows which is its decimal mark, or 0. */
char cell_decimal_mark(struct span cell);
/* 1,234 or 4096.0, as spreadsheets write. Returns NULL, or what is wrong. */
const char *cell_whole_number(struct span cell, char mark, u64 *value);
/* Such as 1.28E+17, whose last digits may have been thrown away. */
bool cell_has_exponent(struct span cell);
/* Whether they were, in a cell that reads as @value. */
bool cell_was_rounded(struct span cell, double value);
/* Of any sort: with a sign, a fraction or groups too. */
bool cell_is_number(struct span cell);
/* In lower case, with all but ASCII letters and digits left out. */
char *cell_name(struct span cell);

#endif
