// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "report/html/sections.h"
#include "report/plan_report.h"
#include "report/wording.h"
#include "util/alloc.h"

#define MOST_CGROUP_WARNINGS 20

static void write_input(const struct study *study)
{
	const struct profile *profile = study->profile;
	const struct subject *subject = study->subject;
	autofree char *title = subject_title(subject);

	say("The figures are of %s, from %s", title, study->source);
	if (subject->method)
		say(" (%s)", subject->method);
	if (profile->source == SOURCE_PAGE_CACHE && profile->recorded_at) {
		say(", recorded until %s", profile->recorded_at);
		if (profile->kernel && *profile->kernel)
			say(" on Linux %s", profile->kernel);
	}
	say(". It made %s accesses to %s%s",
	    format_count(study->curve->references).text,
	    study->curve->sampled ? "about " : "",
	    study_size(study, study->curve->distinct).text);
	if (!profile->objects)
		say(" of data, in units of %s", study_size(study, 1).text);
	if (study->curve->sampled && subject->reuse.samples)
		say(", and %s of them were sampled",
		    format_count((double)subject->reuse.samples).text);
	say(".");
	end_paragraph(0);
}

static void write_devices(const struct problem *problem)
{
	size_t i;

	html_table("devices", (const char *[]){ "Device", ">Size",
						">Unit price", ">Access time",
						">Owned", ">Room for", NULL });
	for (i = 0; i < problem->nr_tiers; i++) {
		const struct tier *tier = &problem->tiers[i];

		html("<tr><td class=\"key %s\">%s</td><td class=\"n\">%s</td>"
		     "<td class=\"n\">%s</td><td class=\"n\">%s</td>"
		     "<td class=\"n\">%s</td><td class=\"n\">%s</td></tr>\n",
		     tier_colour(problem, i).text, tier->name,
		     as_capacity(tier->piece_bytes).text,
		     as_money(tier->price).text, as_time(tier->access_s).text,
		     tier->owned_bytes ? as_capacity(tier->owned_bytes).text :
					 NO_FIGURE,
		     isfinite(tier->free_slots) ?
			     format_count(tier->free_slots).text :
			     "any number");
	}
	html_table_end();
}

void write_assumptions(const struct page *page)
{
	bool any_plan = false;
	size_t i;

	for (i = 0; i < page->nr_studies; i++)
		any_plan |= !page->studies[i].obstacle;
	html("<section id=\"assumptions\">\n<h2>Assumptions</h2>\n<ul>\n"
	     "<li>The workload goes on as it was recorded. Growth is not allowed for.</li>\n"
	     "<li>Each cache evicts what was used longest ago (LRU). Real caches do"
	     " somewhat better or worse, and the error bands do not include that.</li>\n"
	     "<li>The first access to any data misses, whatever the size of the cache.</li>\n");
	if (any_plan)
		html("<li>A program gains only while it waits for data, so it speeds up"
		     " by less than the access time does. Queues and readahead are left out.</li>\n"
		     "<li>Each level is set up as a cache for the one below, and also holds"
		     " what the levels above it do. The price of that work is left out.</li>\n");
	html("</ul>\n");
	for (i = 0; i < page->nr_studies; i++) {
		const struct study *study = &page->studies[i];

		write_study_heading(page, study);
		write_input(study);
		if (study->obstacle)
			continue;
		plan_report_premises(&study->advice);
		write_devices(study->advice.problem);
	}
	html("</section>\n");
}

/* Warnings that are @named may start with a name, whose case must stay. */
static void write_list(const json_t *warnings, size_t from, size_t to,
		       bool named)
{
	html("<ul class=\"%s\">\n", named ? "" : "sentences");
	for (; from < to; from++)
		html("<li>%s.</li>\n",
		     json_string_value(json_array_get(warnings, from)));
	html("</ul>\n");
}

void write_warnings(const struct page *page)
{
	json_auto_t *warnings = warnings_json();
	size_t first = page->nr_main_warnings, all = json_array_size(warnings);
	size_t shown = all < first + MOST_CGROUP_WARNINGS ?
			       all :
			       first + MOST_CGROUP_WARNINGS;

	html("<section id=\"warnings\">\n<h2>Warnings</h2>\n");
	if (!all)
		html("<p>There are none.</p>\n");
	if (first)
		write_list(warnings, 0, first, page->nr_studies > 1);
	if (shown > first) {
		html("<h3>About sharing the %s</h3>\n",
		     page->llc ? "processor's cache" : "memory");
		write_list(warnings, first, shown, true);
	}
	if (all > shown)
		html("<p>'cachefit %s' gives %zu more.</p>\n",
		     page->llc ? "llc" : "split", all - shown);
	html("</section>\n");
}
