/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CLI_REPORT_H
#define CACHEFIT_CLI_REPORT_H

/* The two halves of 'cachefit report'. */

#include "cli/llc.h"
#include "report/html/page.h"

/* Unless the user gave them, the goals and @data_bytes are NaN, and others 0. */
struct report_request {
	struct input_options input;
	char **paths;
	size_t nr_inputs;
	const char *output;
	const char *devices;
	const char *title;
	double budget;
	double target_s;
	double data_bytes;
	double memory;
	double cache_bytes;
	double ways;
	bool json;
};

/* What the splits of a page point to. It starts as zeros. */
struct report_splits {
	struct llc_request llc_request;
	bool borrows_profiles;
	struct split split;
	struct split_report split_report;
	struct resctrl resctrl;
	struct llc_report llc_report;
};

/*
 * Gives @page the split that @request asks for, or else any that its studies
 * allow. Then it warns about all the workloads. Reports its errors.
 */
int report_split(struct report_splits *splits,
		 const struct report_request *request,
		 const struct input *inputs, struct page *page);
void report_splits_free(struct report_splits *splits);

#endif
