/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_LOOPS_MODEL_MODEL_H
#define CACHEFIT_LOOPS_MODEL_MODEL_H

/* The symbolic method, on all CPUs. */

#include "loops/counts.h"
#include "loops/model/previous.h"
#include "util/diag.h"

/**
 * struct model - of one program, for one size of line
 * @nest: its accesses; see there for faults of the program
 * @budget: after a failure, its @trouble says why
 * @work: holds the nest and the pieces
 * @accesses: how many the program makes, or -1 until that is known
 * @pieces: of all accesses; their links are not used
 * @nr_pieces: their number
 * @diag: where its errors go
 */
struct model {
	struct nest nest;
	struct budget budget;
	struct work *work;
	s128 accesses;
	struct piece *pieces;
	size_t nr_pieces;
	struct diag *diag;
};

/*
 * The steps, in order. Each returns -1 if it gave up, and reports nothing. The
 * caller may change the budget's limit between them.
 */
int model_open(struct model *model, const struct program *program,
	       u64 line_bytes, u64 operations, struct diag *diag);
int model_find_sources(struct model *model);
/* Adds to @counts, and may be called again. @accesses must fit 63 bits. */
int model_count(struct model *model, struct counts *counts);
void model_free(struct model *model);

#endif
