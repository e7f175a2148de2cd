/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_LOOPS_ANALYSIS_H
#define CACHEFIT_LOOPS_ANALYSIS_H

/* One program from its source to its counts, by whichever method gets there. */

#include "loops/front/front.h"
#include "loops/model/model.h"
#include "profile/tally.h"
#include "util/diag.h"

/**
 * struct question - what to count
 * @line_bytes: the size of a cache line
 * @cache_bytes: in the user's order; each holds a line at least
 * @nr_caches: their number
 * @budget: operations of the symbolic method, if @has_budget
 * @has_budget: otherwise it goes by what brute force would cost
 * @check: use brute force as well, and fail if it differs
 * @diag: where its errors go
 */
struct question {
	u64 line_bytes;
	u64 *cache_bytes;
	size_t nr_caches;
	u64 budget;
	bool has_budget;
	bool check;
	struct diag *diag;
};

/**
 * struct analysis - the answer
 * @question: to this
 * @program: as it was read
 * @model: of the symbolic method
 * @counts: by reference
 * @operations: what the symbolic method spent on them
 * @fallback: why that gave way to brute force, or NULL
 * @tally: if one was wanted and brute force was used, all that it saw
 */
struct analysis {
	const struct question *question;
	struct program program;
	struct model model;
	struct counts counts;
	u64 operations;
	const char *fallback;
	struct tally *tally;
};

/* Reports its errors. A failure too needs analysis_free(). */
int analysis_run(struct analysis *analysis, const struct source *source,
		 const struct question *question, bool wants_tally);
/* replay.c: brute force, into a new @tally if one is wanted, and any @counts. */
int analysis_replay(struct analysis *analysis, struct counts *counts,
		    bool wants_tally);
void analysis_free(struct analysis *analysis);

static inline u64 cache_lines(const struct question *question, size_t cache)
{
	return question->cache_bytes[cache] / question->line_bytes;
}

/* The misses at every cache size, as a profile. */
int save_curve(struct analysis *analysis, const char *path);

#endif
