/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_REPORT_HTML_PAGE_H
#define CACHEFIT_REPORT_HTML_PAGE_H

/* The report: one HTML file that needs no other. */

#include "plan/frontier.h"
#include "report/llc.h"
#include "report/printer.h"
#include "report/split.h"

/**
 * struct study - one input, planned as if it had a machine to itself
 * @source: the file, or whatever else was read
 * @profile: what it held
 * @subject: one of its subjects
 * @curve: under LRU
 * @obstacle: why it has no plan, or NULL; then the rest is set
 * @advice: the recommendation
 * @own_goal: its target is worthwhile_target_s()
 * @frontier: the plans around it
 */
struct study {
	char *source;
	const struct profile *profile;
	const struct subject *subject;
	const struct curve *curve;
	char *obstacle;
	struct advice advice;
	bool own_goal;
	struct frontier frontier;
};

/**
 * struct page - all that the report shows
 * @title: or NULL
 * @version: of the tool
 * @studies: in the order of the inputs
 * @nr_studies: at least one
 * @split: of memory, or NULL
 * @split_basis: why it divides that much memory
 * @llc: the split of a processor's cache, or NULL
 * @diag: holds the warnings
 * @nr_main_warnings: the later ones are only about @split or @llc
 */
struct page {
	const char *title;
	const char *version;

	const struct study *studies;
	size_t nr_studies;
	const struct split_report *split;
	const char *split_basis;
	const struct llc_report *llc;
	const struct diag *diag;
	size_t nr_main_warnings;
};

void page_write(struct printer *out, const struct page *page);

#endif
