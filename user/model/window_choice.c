// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>

#include "model/lru.h"
#include "model/window_choice.h"
#include "profile/merge.h"
#include "util/alloc.h"
#include "util/calendar.h"
#include "util/text.h"

/* A nightly backup reuses all its data, but too far apart for any RAM. */
#define REACH_IN_RAMS 4
#define MISSES_LEFT 0.1

/* A cgroup that was made again in the window is there twice. */
static void gather(struct subject *sum, const struct profile *part,
		   const char *cgroup)
{
	autofree char *canonical =
		cgroup_canonical_name(cgroup ?: "/", part->cgroup_mount);
	autofree char *name = text_printable(canonical);
	bool all = !cgroup;
	size_t i;

	for (i = 0; all && i < part->nr_subjects; i++)
		all = part->subjects[i].kind != SUBJECT_HOST;
	for (i = 0; i < part->nr_subjects; i++) {
		if (all || subject_has_path(&part->subjects[i], name))
			subject_merge(sum, &part->subjects[i], MERGE_LATER);
	}
}

static void describe(struct window_figures *row, const struct profile *part,
		     const char *cgroup)
{
	double unit = (double)part->unit_bytes, ram;
	struct subject subject = {};
	struct curve curve;

	gather(&subject, part, cgroup);
	ram = (double)subject.memory[MEMORY_HOST_TOTAL];
	row->references = subject_references(&subject);
	row->needed_bytes = NAN;
	row->miss_ratio = NAN;
	if (!lru_curve(&curve, &subject)) {
		double reach = ram ? REACH_IN_RAMS * ram / unit :
				     curve_floor(&curve)->size;
		double cache = (double)subject.memory[MEMORY_CACHE] / unit;

		row->reuses =
			row->references * (1 - curve_at(&curve, reach).misses);
		row->needed_bytes = curve_size_for(&curve, MISSES_LEFT) * unit;
		if (ram)
			row->miss_ratio = curve_at(&curve, cache).misses;
	}
	curve_free(&curve);
	subject_free(&subject);
}

static bool beats(const struct window_figures *row,
		  const struct window_figures *peak, enum period_pick pick)
{
	bool fair = !row->window.partial && row->references;

	if (fair != (!peak->window.partial && peak->references))
		return fair;
	if (pick == PICK_BUSIEST || (!row->reuses && !peak->reuses))
		return window_rate(row, row->references) >
		       window_rate(peak, peak->references);
	return window_rate(row, row->reuses) > window_rate(peak, peak->reuses);
}

static int take(struct window_sink *sink, const struct window *window,
		struct profile *part)
{
	struct window_choice *choice = (struct window_choice *)sink;
	const struct period *period = &choice->period;
	struct window_figures *row;

	if (!choice->nr_seen++)
		choice->seen = *window;
	choice->seen.end_s = window->end_s;
	if (!period_spans(period, window))
		return 0;
	row = append(choice->rows, choice->nr_rows);
	row->window = *window;
	describe(row, part, choice->cgroup);
	if (!period_includes(period, window))
		return 0;

	row->chosen = period->pick == PICK_ALL;
	if (row->chosen &&
	    window_sum_add(&choice->sum, part, choice->name, sink->diag))
		return -1;
	if (!choice->nr_chosen++ ||
	    beats(row, &choice->rows[choice->peak], period->pick)) {
		choice->peak = row - choice->rows;
		profile_free(&choice->peak_profile);
		choice->peak_profile = *part;
		*part = (struct profile){};
	}
	return 0;
}

void window_choice_init(struct window_choice *choice,
			const struct period *period, const char *cgroup,
			const char *name, struct diag *diag)
{
	*choice = (struct window_choice){ .sink = { take, diag },
					  .period = *period,
					  .cgroup = cgroup,
					  .name = name };
}

static int give_peak(struct window_choice *choice, struct profile *profile)
{
	struct window_sum sum = {};
	int err = window_sum_add(&sum, &choice->peak_profile, choice->name,
				 choice->sink.diag);

	window_sum_finish(&sum, profile, choice->sink.diag);
	return err;
}

int window_choice_finish(struct window_choice *choice, struct profile *profile,
			 struct profile *peak)
{
	if (!choice->nr_chosen)
		return fail(
			choice->sink.diag,
			"%s: no window lies within %s. It has %s from %s to %s",
			choice->name,
			choice->nr_rows ? choice->period.when :
					  "--range and --end",
			format_count((double)choice->nr_seen).text,
			format_moment(choice->seen.start_s).text,
			format_moment(choice->seen.end_s).text);
	if (choice->period.pick != PICK_ALL) {
		choice->rows[choice->peak].chosen = true;
		choice->nr_chosen = 1;
		return give_peak(choice, profile);
	}
	window_sum_finish(&choice->sum, profile, choice->sink.diag);
	return peak && choice->nr_chosen > 1 ? give_peak(choice, peak) : 0;
}

void window_choice_free(struct window_choice *choice)
{
	profile_free(&choice->sum.profile);
	profile_free(&choice->peak_profile);
	free(choice->rows);
}

struct window window_extent(const struct window_choice *choice,
			    bool only_chosen)
{
	struct window all = { .start_s = INFINITY };
	size_t i;

	for (i = 0; i < choice->nr_rows; i++) {
		const struct window *window = &choice->rows[i].window;

		if (only_chosen && !choice->rows[i].chosen)
			continue;
		all.start_s = fmin(all.start_s, window->start_s);
		all.end_s = fmax(all.end_s, window->end_s);
		all.hosts = fmax(all.hosts, window->hosts);
	}
	return all;
}
