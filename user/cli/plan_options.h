/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CLI_PLAN_OPTIONS_H
#define CACHEFIT_CLI_PLAN_OPTIONS_H

/* What plan and report both take, and make a question of. */

#include "cli/input_options.h"
#include "cli/policy_options.h"
#include "plan/solve.h"

struct plan_request {
	struct plan_question question;
	struct input_options input;
	struct policy_options policy;
	unsigned int by_formula;
	struct hit_point hits[2];
	size_t nr_hits;
};

extern const struct option_row plan_rows[];

/* clang-format off */
#define PLAN_OPTIONS(title, offset) \
	{ title, plan_rows, offset }, \
	{ NULL, ranking_rows, (offset) + offsetof(struct plan_request, policy) }
/* clang-format on */

void plan_request_init(struct plan_request *request);

/* Checks the options against each other, and reads the catalogue. */
int plan_request_finish(struct plan_request *request, size_t nr_paths);
/* Reads any input, and solves. Both results start as zeros. */
int plan_request_solve(const struct plan_request *request, const char *path,
		       struct input *input, struct plan_answer *answer);
void plan_request_free(struct plan_request *request);

#endif
