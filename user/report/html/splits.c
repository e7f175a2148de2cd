// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "report/html/sections.h"

#define LABELLED_SHARE 0.12

static void write_bar_part(size_t index, const char *name, double bytes,
			   double total)
{
	html("<span class=\"%s\" style=\"width:%.2f%%\" title=\"%s: %s\">%s</span>",
	     nth_colour(index).text, 100 * bytes / total, name,
	     format_size(bytes).text,
	     bytes < LABELLED_SHARE * total ? "" : format_size(bytes).text);
}

static void write_name(size_t index, const char *name)
{
	html("<tr><td class=\"key %s\">%s</td>", nth_colour(index).text, name);
}

static void write_figure(struct figure figure)
{
	html("<td class=\"n\">%s</td>", figure.text);
}

static void write_misses(struct curve_point at, double equal, double unmanaged)
{
	write_figure(as_ratio(at.misses, at.error));
	write_figure(format_percent(equal));
	write_figure(format_percent(unmanaged));
	html("</tr>\n");
}

static struct comparison page_comparison(const struct page *page)
{
	return page->split ? split_comparison(page->split) :
			     llc_comparison(page->llc);
}

bool page_split_helps(const struct page *page)
{
	struct comparison comparison;

	if (!page->split && !page->llc)
		return false;
	comparison = page_comparison(page);
	return dividing_helps(&comparison);
}

/* Ends a paragraph that has said what is divided. */
static void write_verdict(const struct page *page, const char *command)
{
	struct comparison comparison = page_comparison(page);

	comparison_say_rates(&comparison);
	end_paragraph(0);
	comparison_say_verdict(&comparison);
	if (dividing_helps(&comparison))
		say(" That takes no purchase, only the settings that 'cachefit %s' prints.",
		    command);
	end_paragraph(0);
}

static void write_memory_bars(const struct split *split)
{
	double today = 0, total;
	size_t i;

	for (i = 0; i < split->count; i++)
		today += split->shares[i].today_bytes;
	total = fmax(split->memory, today);
	html("<figure>\n");
	if (!isnan(today)) {
		html("<div class=\"bar-row\"><span>Today</span><div class=\"bar\">");
		for (i = 0; i < split->count; i++)
			write_bar_part(i, split->workloads[i].name,
				       split->shares[i].today_bytes, total);
		html("</div></div>\n");
	}
	html("<div class=\"bar-row\"><span>Best split</span><div class=\"bar\">");
	for (i = 0; i < split->count; i++)
		write_bar_part(i, split->workloads[i].name,
			       split->shares[i].bytes, total);
	html("</div></div>\n</figure>\n");
}

static void write_memory(const struct page *page)
{
	const struct split *split = page->split->split;
	size_t i;

	html("<h2>How to share the memory</h2>\n");
	say("This divides %s, %s.", format_size(split->memory).text,
	    page->split_basis);
	write_verdict(page, "split");
	write_memory_bars(split);
	html_table("shares",
		   (const char *[]){ "Workload", ">Has today", ">Share",
				     ">Misses with that share",
				     ">With an equal share", ">With no limits",
				     NULL });
	for (i = 0; i < split->count; i++) {
		const struct split_share *share = &split->shares[i];

		write_name(i, split->workloads[i].name);
		write_figure(isnan(share->today_bytes) ?
				     (struct figure){ NO_FIGURE } :
				     format_size(share->today_bytes));
		write_figure(format_size(share->bytes));
		write_misses(share->at, share->equal_misses,
			     share->unmanaged_misses);
	}
	html_table_end();
	html("<p class=\"fine\">A cgroup's share includes its memory other than cache."
	     " That of a trace is cache alone.</p>\n");
}

static void write_ways(const struct page *page)
{
	const struct llc_report *llc = page->llc;
	const struct way_problem *problem = &llc->problem;
	double total = problem->way_bytes * (double)llc->ways;
	size_t i;

	html("<h2>How to share the processor's cache</h2>\n");
	say("This divides %zu ways of %s each, with no private cache in front.",
	    llc->ways, format_size(problem->way_bytes).text);
	write_verdict(page, "llc");
	html("<figure>\n<div class=\"bar-row\"><span>Best split</span><div class=\"bar\">");
	for (i = 0; i < problem->nr_workloads; i++)
		write_bar_part(i, problem->workloads[i].name,
			       llc->plan.shares[i].bytes, total);
	html("</div></div>\n</figure>\n");
	html_table("shares", (const char *[]){ "Workload", ">Ways", ">Share",
					       ">Misses with that share",
					       ">With an equal share",
					       ">Unmanaged", NULL });
	for (i = 0; i < problem->nr_workloads; i++) {
		const struct way_share *share = &llc->plan.shares[i];

		write_name(i, problem->workloads[i].name);
		write_figure(
			format_count(hweight64(llc->plan.masks[share->class])));
		write_figure(format_size(share->bytes));
		write_misses(share->at, share->equal_misses,
			     share->unmanaged_misses);
	}
	html_table_end();
}

void write_splits(const struct page *page)
{
	if (!page->split && !page->llc)
		return;
	html("<section id=\"splits\">\n");
	(page->split ? write_memory : write_ways)(page);
	html("</section>\n");
}
