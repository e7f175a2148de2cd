// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include "report/llc.h"
#include "util/alloc.h"
#include "util/text.h"
#include "util/units.h"

struct figure format_mask(u64 mask)
{
	return figure_of("%llx", mask);
}

/* Its number for one of the plan's classes: the first ones that are not in use. */
unsigned int pqos_class(const struct llc_report *report, size_t class)
{
	u64 busy = report->resctrl->pqos_busy >> 1;
	unsigned int number;

	for (number = 1;; number++, busy >>= 1) {
		if (!(busy & 1) && !class --)
			return number;
	}
}

char *pqos_command(const struct llc_report *report)
{
	char *text = xstrdup("pqos -I -e '");
	size_t i;

	if (report->default_mask)
		text_append(&text, "llc:0=0x%llx;", report->default_mask);
	for (i = 0; i < report->plan.nr_classes; i++)
		text_append(&text, "llc:%u=0x%llx;", pqos_class(report, i),
			    report->plan.masks[i]);
	text_append(&text, "'");
	return text;
}
