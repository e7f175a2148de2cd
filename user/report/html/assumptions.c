// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "report/html/sections.h"
#include "report/plan.h"
#include "util/alloc.h"

#define MOST_CGROUP_WARNINGS 20

static void write_input(struct printer *out, const struct plan_answer *answer)
{
	const struct profile *profile = answer->profile;
	const struct subject *subject = answer->subject;
	autofree char *title = subject_title(subject);

	say(out, "The figures are of %s, from %s", title, answer->source);
	if (subject->method)
		say(out, " (%s)", subject->method);
	if (profile->source == SOURCE_PAGE_CACHE && profile->recorded_at) {
		say(out, ", recorded until %s", profile->recorded_at);
		if (profile->kernel && *profile->kernel)
			say(out, " on Linux %s", profile->kernel);
	}
	say(out, ". It made %s accesses to %s%s",
	    format_count(answer->curve->references).text,
	    answer->curve->sampled ? "about " : "",
	    answer_size(answer, answer->curve->distinct).text);
	if (!profile->objects)
		say(out, " of data, in units of %s",
		    answer_size(answer, 1).text);
	if (answer->curve->sampled && subject->reuse.samples)
		say(out, ", and %s of them were sampled",
		    format_count((double)subject->reuse.samples).text);
	say(out, ".");
	end_paragraph(out, 0);
}

static void write_devices(struct printer *out, const struct problem *problem)
{
	size_t i;

	html_table(out, "devices", "Device", ">Size", ">Unit price",
		   ">Access time", ">Owned", ">Room for");
	for (i = 0; i < problem->nr_tiers; i++) {
		const struct tier *tier = &problem->tiers[i];

		html(out, "<tr><td class=\"key %s\">%s</td>",
		     tier_colour(problem, i).text, tier->name);
		html_row_end(out, as_capacity(tier->piece_bytes).text,
			     as_money(out, tier->price).text,
			     as_time(tier->access_s).text,
			     tier->owned_bytes ?
				     as_capacity(tier->owned_bytes).text :
				     NO_FIGURE,
			     isfinite(tier->free_slots) ?
				     format_count(tier->free_slots).text :
				     "any number");
	}
	html_table_end(out);
}

void write_assumptions(struct printer *out, const struct page *page)
{
	bool any_plan = false, modelled = false;
	size_t i;

	for (i = 0; i < page->nr_answers; i++) {
		if (page->answers[i].obstacle)
			continue;
		any_plan = true;
		modelled |=
			problem_is_modelled(page->answers[i].advice.problem);
	}
	html(out,
	     "<section id=\"assumptions\">\n<h2>Assumptions</h2>\n<ul>\n"
	     "<li>The workload goes on as it was recorded. Growth is not allowed for.</li>\n"
	     "<li>Each cache evicts what was used longest ago (LRU)%s. Real caches do"
	     " somewhat better or worse, and the error bands do not include that.</li>\n"
	     "<li>The first access to any data misses, whatever the size of the cache.</li>\n",
	     modelled ?
		     ", but for the planned levels that are given another policy below" :
		     "");
	if (any_plan)
		html(out,
		     "<li>A program gains only while it waits for data, so it speeds up"
		     " by less than the access time does. Queues and readahead are left out.</li>\n"
		     "<li>Each level is set up as a cache for the one below, and also holds"
		     " what the levels above it do. The price of that work is left out.</li>\n");
	html(out, "</ul>\n");
	for (i = 0; i < page->nr_answers; i++) {
		const struct plan_answer *answer = &page->answers[i];

		write_subject_heading(out, page, answer);
		if (answer->subject)
			write_input(out, answer);
		if (answer->obstacle)
			continue;
		plan_report_premises(out, &answer->advice);
		write_devices(out, answer->advice.problem);
	}
	html(out, "</section>\n");
}

/* Warnings that are @named may start with a name, whose case must stay. */
static void write_list(struct printer *out, const struct warning *warnings,
		       size_t from, size_t to, bool named)
{
	html(out, "<ul class=\"%s\">\n", named ? "" : "sentences");
	for (; from < to; from++)
		html(out, "<li>%s.</li>\n", warnings[from].text);
	html(out, "</ul>\n");
}

void write_warnings(struct printer *out, const struct page *page)
{
	const struct warning *warnings = page->diag->warnings;
	size_t first = page->nr_main_warnings, all = page->diag->nr_warnings;
	size_t shown = MIN(all, first + MOST_CGROUP_WARNINGS);

	html(out, "<section id=\"warnings\">\n<h2>Warnings</h2>\n");
	if (!all)
		html(out, "<p>There are none.</p>\n");
	if (first)
		write_list(out, warnings, 0, first, page->nr_answers > 1);
	if (shown > first) {
		html(out, "<h3>About sharing the %s</h3>\n",
		     page->llc ? "processor's cache" : "memory");
		write_list(out, warnings, first, shown, true);
	}
	if (all > shown)
		html(out, "<p>'cachefit %s' gives %zu more.</p>\n",
		     page->llc ? "llc" : "split", all - shown);
	html(out, "</section>\n");
}
