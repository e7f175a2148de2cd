// SPDX-License-Identifier: GPL-2.0-or-later
#include "report/json/csv_tables.h"

/* clang-format off */
static const struct csv_column checks[] = {
	{ .title = "check", .key = "name" },
	{ .title = "status" },
	{ .title = "detail" },
	{ .title = "remedy" },
	{},
};

const struct csv_table doctor_csv[] = {
	{ "checks", checks },
	{},
};

static const struct csv_column subjects[] = {
	{ .title = "kind" },
	{ .title = "name" },
	{ .title = "duration_s", .key = "seconds" },
	{ .title = "references" },
	{ .title = "samples" },
	{ .title = "distinct_units", .key = "distinct" },
	{},
};

const struct csv_table summary_csv[] = {
	{ "subjects", subjects },
	{},
};

static const struct csv_column windows[] = {
	{ .title = "input" },
	{ .title = "start_utc", .key = "start" },
	{ .title = "end_utc", .key = "end" },
	{ .title = "hosts" },
	{ .title = "references_per_s" },
	{ .title = "reuses_per_s" },
	{ .title = "needed_bytes" },
	{ .title = "miss_ratio" },
	{ .title = "chosen" },
	{},
};

/* Only --windows makes these rows. */
#define WINDOWS_TABLE { "periods.windows", windows }

#define SIZE_COLUMNS					\
	{ .title = "size_units", .key = "size" },	\
	{ .title = "size_bytes", .key = "bytes" }

#define MISS_COLUMNS					\
	{ .title = "miss_ratio" },			\
	{ .title = "miss_ratio_error", .key = "error" }

#define POINT_COLUMNS					\
	SIZE_COLUMNS,					\
	MISS_COLUMNS,					\
	{ .title = "misses" },				\
	{ .title = "protect_references", .key = "protect" }

#define AGE_COLUMNS						\
	SIZE_COLUMNS,						\
	{ .title = "age_from_references", .key = "from" },	\
	{ .title = "age_to_references", .key = "to" },		\
	{ .title = "hits_share", .key = "hits" },		\
	{ .title = "evictions_share", .key = "evictions" },	\
	{ .title = "lines_share", .key = "ages" }

static const struct csv_column predicted_points[] = {
	{ .title = "policy" },
	{ .title = "ways" },
	POINT_COLUMNS,
	{ .title = "converged" },
	{},
};

static const struct csv_column predicted_ages[] = {
	{ .title = "policy" },
	{ .title = "ways" },
	AGE_COLUMNS,
	{},
};

const struct csv_table curve_csv[] = {
	WINDOWS_TABLE,
	{ "policies.points.distributions", predicted_ages },
	{ "points.distributions", predicted_ages },
	{ "policies.points", predicted_points },
	{ "points", predicted_points },
	{},
};

static const struct csv_column replayed_points[] = {
	{ .title = "policy" },
	POINT_COLUMNS,
	{},
};

static const struct csv_column replayed_ages[] = {
	{ .title = "policy" },
	AGE_COLUMNS,
	{},
};

#define PLAN_TOTAL_COLUMNS				\
	{ .title = "total_cost", .key = "^cost" },	\
	{ .title = "access_time_s" },			\
	{ .title = "access_time_error_s" }

static const struct csv_column replayed_levels[] = {
	{ .title = "level", .key = "name" },
	{ .title = "size_bytes", .key = "bytes" },
	{ .title = "pieces_to_buy", .key = "pieces" },
	{ .title = "cost" },
	{ .title = "serves_share", .key = "serves" },
	PLAN_TOTAL_COLUMNS,
	{},
};

const struct csv_table simulate_csv[] = {
	{ "levels", replayed_levels },
	{ "policies.points.distributions", replayed_ages },
	{ "points.distributions", replayed_ages },
	{ "policies.points", replayed_points },
	{ "points", replayed_points },
	{},
};

static const struct csv_column formula_points[] = {
	{ .title = "size_units", .key = "size" },
	{ .title = "omega" },
	{ .title = "miss_ratio" },
	{ .title = "series_miss_ratio" },
	{},
};

const struct csv_table formula_csv[] = {
	{ "points", formula_points },
	{},
};

static const struct csv_column planned_levels[] = {
	{ .title = "budget" },
	{ .title = "level", .key = "name" },
	{ .title = "size_bytes", .key = "bytes" },
	{ .title = "pieces_to_buy" },
	{ .title = "cost" },
	{ .title = "serves_share", .key = "serves" },
	{ .title = "crossover_budget" },
	PLAN_TOTAL_COLUMNS,
	{},
};

const struct csv_table plan_csv[] = {
	WINDOWS_TABLE,
	{ "sweep.levels", planned_levels },
	{ "sweep", planned_levels },
	{ "levels", planned_levels },
	{},
};

const struct csv_table report_csv[] = {
	WINDOWS_TABLE,
	{ "plans.sweep.levels", planned_levels },
	{ "plans.levels", planned_levels },
	{},
};

#define SHARE_COLUMNS					\
	MISS_COLUMNS,					\
	{ .title = "equal_miss_ratio" },		\
	{ .title = "unmanaged_miss_ratio" },		\
	{ .title = "slowdown_factor", .key = "slowdown" }

static const struct csv_column memory_shares[] = {
	{ .title = "workload", .key = "name" },
	{ .title = "size_bytes", .key = "bytes" },
	SHARE_COLUMNS,
	{ .title = "today_bytes" },
	{ .title = "today_miss_ratio" },
	{ .title = "cache_bytes" },
	{ .title = "memory_low_bytes", .key = "memory_low" },
	{ .title = "memory_high_bytes", .key = "memory_high" },
	{ .title = "set_by" },
	{},
};

const struct csv_table split_csv[] = {
	WINDOWS_TABLE,
	{ "shares", memory_shares },
	{},
};

/* A spreadsheet would take a bare mask such as 1e0 for a number. */
static const struct csv_column way_shares[] = {
	{ .title = "workload", .key = "name" },
	{ .title = "ways" },
	{ .title = "size_bytes", .key = "bytes" },
	SHARE_COLUMNS,
	{ .title = "group" },
	{ .title = "schemata" },
	{},
};

const struct csv_table llc_csv[] = {
	{ "shares", way_shares },
	{},
};

static const struct csv_column cgroups[] = {
	{ .title = "time_utc", .key = "time" },
	{ .title = "cgroup", .key = "name" },
	{ .title = "references_per_s" },
	{ .title = "cache_bytes" },
	{ .title = "measured_miss_ratio" },
	{ .title = "miss_ratio" },
	{ .title = "half_miss_ratio" },
	{ .title = "double_miss_ratio" },
	{ .title = "miss_ratio_error", .key = "error" },
	{ .title = "knee_bytes" },
	{ .title = "span_s" },
	{ .title = "blind" },
	{},
};

const struct csv_table top_csv[] = {
	{ "cgroups", cgroups },
	{},
};
static const struct csv_column sweep_columns[] = {
	{ .title = "value" },
	{ .title = "best" },
	{ .title = "accesses" },
	{ .title = "compulsory_misses", .key = "compulsory" },
	{ .title = "cache_bytes", .key = "bytes" },
	{ .title = "capacity_misses" },
	{},
};

static const struct csv_column reference_columns[] = {
	{ .title = "line" },
	{ .title = "column" },
	{ .title = "text" },
	{ .title = "kind" },
	{ .title = "accesses" },
	{ .title = "compulsory_misses", .key = "compulsory" },
	{ .title = "cache_bytes", .key = "bytes" },
	{ .title = "capacity_misses" },
	{},
};

const struct csv_table loops_csv[] = {
	{ "sweep.caches", sweep_columns },
	{ "references.caches", reference_columns },
	{},
};

/* clang-format on */
