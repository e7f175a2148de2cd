/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_REPORT_SPLIT_H
#define CACHEFIT_REPORT_SPLIT_H

#include "report/comparison.h"
#include "report/printer.h"
#include "share/limits.h"
#include "util/diag.h"

/**
 * struct split_report - a division of memory
 * @split: solved
 * @limits: from split_limits()
 * @nr_limits: their number
 * @rates: where the workloads' rates came from
 * @applied: the cgroups have been set so
 */
struct split_report {
	const struct split *split;
	const struct limit *limits;
	size_t nr_limits;
	enum rates rates;
	bool applied;
};

extern const char *const split_reasons[NR_SPLIT_REASONS];

struct comparison split_comparison(const struct split_report *report);
void split_report_text(struct printer *out, const struct split_report *report);
json_t *split_report_json(const struct split_report *report);

/* Each cgroup's settings as a file, which its first line names. Free it. */
char *systemd_drop_in(const struct limit *limit);
char *kubernetes_request(const struct limit *limit);
void print_drop_ins(struct printer *out, const struct split_report *report);
void print_requests(struct printer *out, const struct split_report *report);

#endif
