/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CLI_REPORT_H
#define CACHEFIT_CLI_REPORT_H

/* The two halves of 'cachefit report'. */

#include "cli/llc.h"
#include "cli/plan_options.h"
#include "report/html/page.h"

/* @llc has the workloads, whether it is a processor's cache or @memory that is divided. */
struct report_request {
	struct plan_request plan;
	struct llc_request llc;
	const char *output;
	const char *title;
	double memory;
};

/* What the splits of a page point to. It starts as zeros. */
struct report_splits {
	struct input live;
	struct split split;
	struct split_report split_report;
	struct resctrl resctrl;
	struct llc_report llc_report;
};

/* Gives @page the split that @request asks for, or else any that its inputs allow. */
int report_split(struct report_splits *splits, struct report_request *request,
		 struct page *page);

#endif
