/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_MODEL_POLICY_H
#define CACHEFIT_MODEL_POLICY_H

/* A replacement policy that ranks lines by age, and evicts the highest. */

#include <cachefit/portable.h>

#include "util/diag.h"
#include "util/units.h"

#define MAX_POLICIES 16
#define POLICY_MAX_WAYS (1U << 30)
#define RANK_TABLE_MAX_BYTES (16U << 20)
#define RANK_TABLE_MAX_JUMPS 64

enum policy_kind {
	POLICY_LRU,
	POLICY_MRU,
	POLICY_RANDOM,
	POLICY_PDP,
	POLICY_IRGD,
	POLICY_PRP,
	POLICY_TABLE,
	NR_POLICY_KINDS
};

extern const char *const policy_names[NR_POLICY_KINDS];

/* A rank holds from its age up to the next step's. */
struct rank_step {
	u64 age;
	double rank;
};

/**
 * struct rank_table - a ranking that the user supplies
 * @steps: ages rise, and the first is 1
 * @nr_steps: at least one
 * @jumps: the ages of the largest steps, rising, which a model must not blur
 * @nr_jumps: their number
 */
struct rank_table {
	struct rank_step *steps;
	size_t nr_steps;
	u64 jumps[RANK_TABLE_MAX_JUMPS];
	size_t nr_jumps;
};

/**
 * struct policy - all zero is fully associative LRU
 * @kind: the ranking
 * @ways: candidates drawn at random, with replacement; 0 for every line
 * @protect: pdp's protecting distance, in references; 0 for the best
 * @table: the ranks of %POLICY_TABLE, which outlive the policy
 */
struct policy {
	enum policy_kind kind;
	u64 ways;
	u64 protect;
	const struct rank_table *table;
};

/* Its curve is measured, and needs no model. */
static inline bool policy_is_exact_lru(const struct policy *policy)
{
	return policy->kind == POLICY_LRU && !policy->ways;
}

static inline bool policies_equal(const struct policy *a,
				  const struct policy *b)
{
	return a->kind == b->kind && a->ways == b->ways &&
	       a->protect == b->protect && a->table == b->table;
}

/* These return NULL, or why the text is wrong. */
const char *policy_parse_ways(const char *text, u64 *ways);
const char *policy_parse_protect(const char *text, u64 *protect);
/* NAME sets the kind; NAME:W and NAME:all set the ways too. */
const char *policy_parse(struct policy *policy, const char *text);

/* Returned by value, like struct figure. */
/* As policy_parse() takes it: "lru" or "pdp:16". */
struct figure policy_label(const struct policy *policy);

/* Reads CSV rows of age and rank. Even a failure needs rank_table_free(). */
int rank_table_parse(struct rank_table *table, const char *path,
		     const char *text, struct diag *diag);
double rank_table_at(const struct rank_table *table, u64 age);
void rank_table_free(struct rank_table *table);

#endif
