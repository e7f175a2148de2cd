// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "report/html/sections.h"

#define LABELLED_SHARE 0.12

static void write_bar_part(struct printer *out, size_t index, const char *name,
			   double bytes, double total)
{
	html(out,
	     "<span class=\"%s\" style=\"width:%.2f%%\" title=\"%s: %s\">%s</span>",
	     nth_colour(index).text, 100 * bytes / total, name,
	     format_size(bytes).text,
	     bytes < LABELLED_SHARE * total ? "" : format_size(bytes).text);
}

static void write_name(struct printer *out, size_t index, const char *name)
{
	html(out, "<tr><td class=\"key %s\">%s</td>", nth_colour(index).text,
	     name);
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
static void write_verdict(struct printer *out, const struct page *page,
			  const char *command)
{
	struct comparison comparison = page_comparison(page);

	comparison_say_rates(out, &comparison);
	end_paragraph(out, 0);
	comparison_say_verdict(out, &comparison);
	if (dividing_helps(&comparison))
		say(out,
		    " That takes no purchase, only the settings that 'cachefit %s' prints.",
		    command);
	end_paragraph(out, 0);
}

static void write_memory_bars(struct printer *out, const struct split *split)
{
	double today = 0, total;
	size_t i;

	for (i = 0; i < split->count; i++)
		today += split->shares[i].today_bytes;
	total = fmax(split->memory, today);
	html(out, "<figure>\n");
	if (!isnan(today)) {
		html(out,
		     "<div class=\"bar-row\"><span>Today</span><div class=\"bar\">");
		for (i = 0; i < split->count; i++)
			write_bar_part(out, i, split->workloads[i].name,
				       split->shares[i].today_bytes, total);
		html(out, "</div></div>\n");
	}
	html(out,
	     "<div class=\"bar-row\"><span>Best split</span><div class=\"bar\">");
	for (i = 0; i < split->count; i++)
		write_bar_part(out, i, split->workloads[i].name,
			       split->shares[i].bytes, total);
	html(out, "</div></div>\n</figure>\n");
}

static void write_memory(struct printer *out, const struct page *page)
{
	const struct split *split = page->split->split;
	size_t i;

	html(out, "<h2>How to share the memory</h2>\n");
	say(out, "This divides %s, %s.", format_size(split->memory).text,
	    page->split_basis);
	write_verdict(out, page, "split");
	write_memory_bars(out, split);
	html_table(out, "shares", "Workload", ">Has today", ">Share",
		   ">Misses with that share", ">With an equal share",
		   ">With no limits");
	for (i = 0; i < split->count; i++) {
		const struct split_share *share = &split->shares[i];

		write_name(out, i, split->workloads[i].name);
		html_row_end(out,
			     isnan(share->today_bytes) ?
				     NO_FIGURE :
				     format_size(share->today_bytes).text,
			     format_size(share->bytes).text,
			     as_ratio(share->at.misses, share->at.error).text,
			     format_percent(share->equal_misses).text,
			     format_percent(share->unmanaged_misses).text);
	}
	html_table_end(out);
	html(out,
	     "<p class=\"fine\">A cgroup's share includes its memory other than cache."
	     " That of a trace is cache alone.</p>\n");
}

static void write_ways(struct printer *out, const struct page *page)
{
	const struct llc_report *llc = page->llc;
	const struct way_problem *problem = &llc->problem;
	double total = problem->way_bytes * (double)llc->ways;
	size_t i;

	html(out, "<h2>How to share the processor's cache</h2>\n");
	say(out,
	    "This divides %zu ways of %s each, with no private cache in front.",
	    llc->ways, format_size(problem->way_bytes).text);
	write_verdict(out, page, "llc");
	html(out,
	     "<figure>\n<div class=\"bar-row\"><span>Best split</span><div class=\"bar\">");
	for (i = 0; i < problem->nr_workloads; i++)
		write_bar_part(out, i, problem->workloads[i].name,
			       llc->plan.shares[i].bytes, total);
	html(out, "</div></div>\n</figure>\n");
	html_table(out, "shares", "Workload", ">Ways", ">Share",
		   ">Misses with that share", ">With an equal share",
		   ">Unmanaged");
	for (i = 0; i < problem->nr_workloads; i++) {
		const struct way_share *share = &llc->plan.shares[i];

		write_name(out, i, problem->workloads[i].name);
		html_row_end(
			out,
			format_count(hweight64(llc->plan.masks[share->class]))
				.text,
			format_size(share->bytes).text,
			as_ratio(share->at.misses, share->at.error).text,
			format_percent(share->equal_misses).text,
			format_percent(share->unmanaged_misses).text);
	}
	html_table_end(out);
}

void write_splits(struct printer *out, const struct page *page)
{
	if (!page->split && !page->llc)
		return;
	html(out, "<section id=\"splits\">\n");
	(page->split ? write_memory : write_ways)(out, page);
	html(out, "</section>\n");
}
