// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>

#include "report/html/chart.h"
#include "report/html/sections.h"
#include "util/alloc.h"
#include "util/search.h"

/* Sizes in a doubling. Each is the edge of a bucket, where errors are least. */
#define DRAWN_STEPS 32
#define PROBED_STEPS 8
#define LEAST_SPAN 16
#define MOST_SPAN 65536
#define MOST_CGROUP_CHARTS 12

struct landmark {
	double units;
	const char *class;
	const char *label;
};

/* A curve, and the sizes to point out on it. */
struct picture {
	const struct plan_answer *answer;
	struct landmark marks[MAX_TIERS + 2];
	struct figure colours[MAX_TIERS];
	size_t nr_marks;
};

DEFINE_ORDER(by_size, landmark, units)

/* Keeps them in order, and leaves out one that is empty or unknown. */
static void add_mark(struct picture *picture, double bytes, const char *class,
		     const char *label)
{
	double units = bytes / (double)picture->answer->profile->unit_bytes;

	if (units >= 1)
		picture->marks[picture->nr_marks++] =
			(struct landmark){ units, class, label };
	qsort(picture->marks, picture->nr_marks, sizeof(*picture->marks),
	      by_size);
}

static struct figure whole_percent(double share)
{
	return figure_of("%.0f%%", 100 * share);
}

/* In units: from before the curve falls to where it has long been flat. */
static void choose_range(const struct picture *picture, double *low,
			 double *high)
{
	const struct curve *curve = picture->answer->curve;
	double end = curve_floor(curve)->misses < 1 ? curve_floor(curve)->size :
						      curve->distinct;
	size_t i;

	*low = curve_size_for(curve, 0.9) / 4;
	*high = 1.2 * fmax(end, 1);
	for (i = 0; i < picture->nr_marks; i++) {
		double units = picture->marks[i].units;

		*low = fmin(*low, units / 1.2);
		if (units < LEAST_SPAN * end)
			*high = fmax(*high, 1.2 * units);
	}
	*low = fmax(fmin(*low, *high / LEAST_SPAN), fmax(*high / MOST_SPAN, 1));
}

static struct curve_point *sample(const struct plan_answer *answer,
				  const struct axis *bytes, int steps,
				  size_t *count)
{
	double unit = (double)answer->profile->unit_bytes;
	double low = bytes->low / unit, high = bytes->high / unit, size;
	struct curve_point *points = NULL;
	int i;

	*count = 0;
	for (i = 0;; i++) {
		size = ldexp(1 + (double)(i % steps) / steps,
			     ilogb(low) + i / steps);
		if (size > high)
			return points;
		if (size >= low && size == floor(size))
			*append(points, *count) = curve_at(answer->curve, size);
	}
}

static void draw_curve(struct printer *out, const struct chart *chart,
		       const struct plan_answer *answer)
{
	double unit = (double)answer->profile->unit_bytes;
	size_t count, i;
	autofree struct curve_point *points =
		sample(answer, &chart->x, DRAWN_STEPS, &count);
	autofree struct spot *line = xcalloc(count, sizeof(*line));
	autofree struct spot *band = xcalloc(2 * count, sizeof(*band));

	for (i = 0; i < count; i++) {
		line[i] = (struct spot){ points[i].size * unit,
					 points[i].misses };
		band[i] = band[2 * count - 1 - i] = line[i];
		band[i].y += points[i].error;
		band[2 * count - 1 - i].y -= points[i].error;
	}
	if (answer->curve->sampled)
		chart_area(out, chart, "ink", band, 2 * count);
	chart_line(out, chart, "ink", line, count);
}

static void add_probes(struct printer *out, const struct chart *chart,
		       const struct plan_answer *answer)
{
	double unit = (double)answer->profile->unit_bytes;
	size_t count, i;
	autofree struct curve_point *points =
		sample(answer, &chart->x, PROBED_STEPS, &count);

	for (i = 0; i < count; i++) {
		say(out, "Cache of %s\n%s miss",
		    answer_size(answer, points[i].size).text,
		    as_ratio(points[i].misses, points[i].error).text);
		chart_probe(out, chart,
			    (struct spot){ points[i].size * unit,
					   points[i].misses });
	}
}

static void draw(struct printer *out, struct picture *picture, bool small)
{
	const struct plan_answer *answer = picture->answer;
	double unit = (double)answer->profile->unit_bytes, low, high;
	bool objects = answer->profile->objects;
	struct chart chart = {
		.x.title = objects ? "Objects in the cache" : "Cache size",
		.x.base = objects ? 10 : 2,
		.x.format = objects ? format_count : format_size,
		.y.title = "Accesses that miss",
		.y.high = 1,
		.y.format = whole_percent,
		.small = small,
	};
	size_t i;

	choose_range(picture, &low, &high);
	chart.x.low = low * unit;
	chart.x.high = high * unit;
	chart_begin(out, &chart, "curve", "Miss ratio by cache size");
	draw_curve(out, &chart, answer);
	for (i = 0; i < picture->nr_marks; i++)
		chart_mark(out, &chart, picture->marks[i].class,
			   picture->marks[i].units * unit,
			   picture->marks[i].label);
	add_probes(out, &chart, answer);
	chart_end(out);
}

static void write_sizes(struct printer *out, struct picture *picture)
{
	const struct plan_answer *answer = picture->answer;
	double unit = (double)answer->profile->unit_bytes;
	size_t i;

	add_mark(picture, curve_knee(answer->curve) * unit, NULL,
		 "Enough for 90% of all possible hits");
	add_mark(picture, answer->curve->distinct * unit, NULL,
		 "All the data that was used");
	html_table(out, "sizes", "Cache", ">Size", ">Accesses that miss");
	for (i = 0; i < picture->nr_marks; i++) {
		const struct landmark *mark = &picture->marks[i];
		struct curve_point at = curve_at(answer->curve, mark->units);

		html(out, "<tr><td>%s</td>", mark->label);
		html_row_end(out, answer_size(answer, mark->units).text,
			     as_ratio(at.misses, at.error).text);
	}
	html_table_end(out);
}

static void write_caption(struct printer *out, const struct plan_answer *answer)
{
	double measured = subject_measured_miss_ratio(answer->subject);

	html(out, "<figcaption>");
	say(out,
	    answer->curve->sampled ?
		    "The band is the 95%% interval of the sample, and \u00b1 is in percentage points." :
		    "Every access was counted, so there is no sampling error.");
	if (!isnan(measured))
		say(out, " During the recording, %s really missed.",
		    format_percent(measured).text);
	if (curve_floor(answer->curve)->misses -
		    curve_floor(answer->curve)->fetches >
	    0.005)
		say(out,
		    " Some misses are writes of whole pages. They wait for no device, so the plans leave them out.");
	html_said(out);
	html(out, "</figcaption>\n");
}

static void write_curve(struct printer *out, const struct plan_answer *answer)
{
	const struct problem *problem = answer->advice.problem;
	const u64 *memory = answer->subject->memory;
	struct picture picture = { .answer = answer };
	char *labels[MAX_TIERS] = {};
	size_t i;

	if (memory[MEMORY_HOST_TOTAL])
		add_mark(&picture, (double)memory[MEMORY_CACHE], "store",
			 "In use today");
	for (i = 0; !answer->obstacle && i < backing_index(problem); i++) {
		const struct level *level = &answer->advice.plan.levels[i];

		if (!level->used)
			continue;
		labels[i] = xasprintf("Planned: %s", problem->tiers[i].name);
		picture.colours[i] = tier_colour(problem, i);
		add_mark(&picture,
			 tier_cache_bytes(&problem->tiers[i], level->bytes),
			 picture.colours[i].text, labels[i]);
	}
	html(out, "<figure>\n");
	draw(out, &picture, false);
	write_caption(out, answer);
	html(out, "</figure>\n");
	write_sizes(out, &picture);
	while (i--)
		free(labels[i]);
}

static void write_cgroup(struct printer *out, const struct workload *workload,
			 const struct split_share *share)
{
	const struct plan_answer answer = {
		.profile = workload->profile,
		.subject = workload->subject,
		.curve = workload->curve,
	};
	struct picture picture = { .answer = &answer };

	add_mark(&picture, share->today_bytes - share->other_bytes, "store",
		 "Today");
	add_mark(&picture, share->bytes - share->other_bytes, "c0", "Share");
	html(out, "<figure>\n<h4>%s</h4>\n", workload->name);
	draw(out, &picture, true);
	html(out, "</figure>\n");
}

static size_t busier_than(const struct split *split, size_t index)
{
	double rate = split->workloads[index].rate;
	size_t count = 0, i;

	for (i = 0; i < split->count; i++)
		count += split->workloads[i].rate > rate ||
			 (split->workloads[i].rate == rate && i < index);
	return count;
}

static void write_cgroups(struct printer *out, const struct split *split)
{
	size_t i;

	if (split->count > MOST_CGROUP_CHARTS)
		html(out, "<h3>The %d busiest cgroups</h3>\n",
		     MOST_CGROUP_CHARTS);
	else
		html(out, "<h3>Each cgroup</h3>\n");
	html(out, "<div class=\"multiples\">\n");
	for (i = 0; i < split->count; i++) {
		if (busier_than(split, i) < MOST_CGROUP_CHARTS)
			write_cgroup(out, &split->workloads[i],
				     &split->shares[i]);
	}
	html(out, "</div>\n");
}

void write_curves(struct printer *out, const struct page *page)
{
	size_t i;

	if (!page->answers->subject)
		return;
	html(out,
	     "<section id=\"curves\">\n<h2>What more cache would do</h2>\n"
	     "<p>An access that misses a cache must wait for a slower device."
	     " More cache pays where the curve falls, and buys nothing where it is flat.</p>\n");
	for (i = 0; i < page->nr_answers; i++) {
		write_subject_heading(out, page, &page->answers[i]);
		write_curve(out, &page->answers[i]);
	}
	if (page->split && page->nr_answers == 1 &&
	    page->split->split->count > 1)
		write_cgroups(out, page->split->split);
	html(out, "</section>\n");
}
