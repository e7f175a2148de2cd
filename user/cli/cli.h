/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_CLI_CLI_H
#define CACHEFIT_CLI_CLI_H

/* What the commands share. */

#include "cli/options.h"
#include "cli/values.h"
#include "collect/collector.h"
#include "profile/profile.h"
#include "report/json/csv_tables.h"

extern const struct command doctor_command, record_command, import_command,
	merge_command, curve_command, simulate_command, formula_command,
	plan_command, split_command, llc_command, loops_command, report_command,
	top_command, export_command;

#define COLLECTOR_ROW(member)                                                         \
	{                                                                             \
		"collector", "NAME", TEXT(member),                                    \
			.check = check_collector,                                     \
			.choices = COLLECTOR_CHOICES,                                 \
			.help = "module (default), or replay:FILE for saved readings" \
	}

const char *check_collector(const char *choice);

/* How the commands that make a profile end. */
void summarize_saved(const struct profile *profile, const char *path);
int save_and_summarize(const struct profile *profile, const char *path);

#endif
