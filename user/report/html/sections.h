/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_REPORT_HTML_SECTIONS_H
#define CACHEFIT_REPORT_HTML_SECTIONS_H

/* The parts of the report, in their order. Each is left out if it is empty. */

#include "report/html/figures.h"
#include "report/html/markup.h"
#include "report/html/page.h"
#include "report/printer.h"

void write_recommendation(struct printer *out, const struct page *page);
void write_curves(struct printer *out, const struct page *page);
void write_budgets(struct printer *out, const struct page *page);
void write_splits(struct printer *out, const struct page *page);
void write_assumptions(struct printer *out, const struct page *page);
void write_warnings(struct printer *out, const struct page *page);

bool page_split_helps(const struct page *page);
/* Names @answer, if it is one of several. */
void write_subject_heading(struct printer *out, const struct page *page,
			   const struct plan_answer *answer);
/* As bytes, or as a number of objects. */
struct figure answer_size(const struct plan_answer *answer, double units);
/* What the hierarchy as it stands is called. */
const char *today_title(const struct plan_answer *answer);

/* A bar of the levels that serve a plan's references. */
void write_serving(struct printer *out, const struct problem *problem,
		   const struct plan *plan, const char *label);
void write_tier_legend(struct printer *out, const struct problem *problem,
		       size_t nr_tiers);

#endif
