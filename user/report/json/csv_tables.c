// SPDX-License-Identifier: GPL-2.0-or-later
#include "report/json/csv_tables.h"

/* clang-format off */
#define SIZE_COLUMNS \
	"size_units=size size_bytes=bytes "
#define MISS_COLUMNS \
	"miss_ratio miss_ratio_error=error "
#define POINT_COLUMNS \
	SIZE_COLUMNS \
	MISS_COLUMNS \
	"misses protect_references=protect "
#define AGE_COLUMNS \
	SIZE_COLUMNS \
	"age_from_references=from age_to_references=to " \
	"hits_share=hits evictions_share=evictions lines_share=ages "
#define PLAN_TOTAL_COLUMNS \
	"total_cost=^cost access_time_s access_time_error_s "
#define SHARE_COLUMNS \
	MISS_COLUMNS \
	"equal_miss_ratio unmanaged_miss_ratio " \
	"slowdown_factor=slowdown "
/* Only --windows makes these rows. */
#define WINDOWS_TABLE { "periods.windows", windows }

static const char windows[] =
	"input start_utc=start end_utc=end hosts references_per_s "
	"reuses_per_s needed_bytes miss_ratio chosen ";
static const char predicted_points[] =
	"policy ways "
	POINT_COLUMNS
	"converged ";
static const char predicted_ages[] =
	"policy ways "
	AGE_COLUMNS;
static const char replayed_points[] =
	"policy "
	POINT_COLUMNS;
static const char replayed_ages[] =
	"policy "
	AGE_COLUMNS;
static const char planned_levels[] =
	"budget level=name size_bytes=bytes pieces_to_buy cost "
	"serves_share=serves crossover_budget "
	PLAN_TOTAL_COLUMNS;

const struct csv_table doctor_csv[] = {
	{ "checks",
	  "check=name status detail remedy " },
	{},
};

const struct csv_table summary_csv[] = {
	{ "subjects",
	  "kind name duration_s=seconds references samples "
	  "distinct_units=distinct " },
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

const struct csv_table simulate_csv[] = {
	{ "levels",
	  "level=name size_bytes=bytes pieces_to_buy=pieces cost "
	  "serves_share=serves "
	  PLAN_TOTAL_COLUMNS },
	{ "policies.points.distributions", replayed_ages },
	{ "points.distributions", replayed_ages },
	{ "policies.points", replayed_points },
	{ "points", replayed_points },
	{},
};

const struct csv_table formula_csv[] = {
	{ "points",
	  "size_units=size omega miss_ratio series_miss_ratio " },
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

const struct csv_table split_csv[] = {
	WINDOWS_TABLE,
	{ "shares",
	  "workload=name size_bytes=bytes "
	  SHARE_COLUMNS
	  "today_bytes today_miss_ratio cache_bytes "
	  "memory_low_bytes=memory_low memory_high_bytes=memory_high "
	  "set_by " },
	{},
};

/* A spreadsheet would take a bare mask such as 1e0 for a number. */
const struct csv_table llc_csv[] = {
	{ "shares",
	  "workload=name ways size_bytes=bytes "
	  SHARE_COLUMNS
	  "group schemata " },
	{},
};

const struct csv_table top_csv[] = {
	{ "cgroups",
	  "time_utc=time cgroup=name references_per_s cache_bytes "
	  "measured_miss_ratio miss_ratio half_miss_ratio "
	  "double_miss_ratio miss_ratio_error=error knee_bytes span_s "
	  "blind " },
	{},
};

const struct csv_table loops_csv[] = {
	{ "sweep.caches",
	  "value best accesses compulsory_misses=compulsory "
	  "cache_bytes=bytes capacity_misses " },
	{ "references.caches",
	  "line column text kind accesses "
	  "compulsory_misses=compulsory cache_bytes=bytes "
	  "capacity_misses " },
	{},
};
/* clang-format on */
