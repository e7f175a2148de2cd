/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_REPORT_HTML_PAGE_H
#define CACHEFIT_REPORT_HTML_PAGE_H

/* The report: one HTML file that needs no other. */

#include "plan/solve.h"
#include "report/llc.h"
#include "report/printer.h"
#include "report/split.h"

/**
 * struct page - all that the report shows
 * @title: or NULL
 * @answers: in the order of the inputs
 * @nr_answers: at least one
 * @split: of memory, or NULL
 * @split_basis: why it divides that much memory
 * @llc: the split of a processor's cache, or NULL
 * @diag: holds the warnings
 * @nr_main_warnings: the later ones are only about @split or @llc
 */
struct page {
	const char *title;

	const struct plan_answer *answers;
	size_t nr_answers;
	const struct split_report *split;
	const char *split_basis;
	const struct llc_report *llc;
	const struct diag *diag;
	size_t nr_main_warnings;
};

void page_write(struct printer *out, const struct page *page);

#endif
