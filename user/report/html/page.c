// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <time.h>

#include "report/html/sections.h"
#include "report/wording.h"
#include "util/alloc.h"

#define EMBED(name, path)                            \
	__asm__(".pushsection .rodata\n" #name ":\n" \
		".incbin \"" path "\"\n"             \
		".byte 0\n"                          \
		".popsection");                      \
	extern const char(name)[] __attribute__((visibility("hidden")))

EMBED(report_css, "user/report/html/report.css");
EMBED(report_js, "user/report/html/report.js");

struct figure study_size(const struct study *study, double units)
{
	struct figure figure = format_count(units);

	if (!study->profile->objects)
		return format_size(units * (double)study->profile->unit_bytes);
	snprintf(strchr(figure.text, '\0'), sizeof(" objects"), " objects");
	return figure;
}

const char *study_today(const struct study *study)
{
	return study->advice.problem->has_ram ? "Today" : "With nothing bought";
}

void write_study_heading(const struct page *page, const struct study *study)
{
	autofree char *title = subject_title(study->subject);

	if (page->nr_studies == 1)
		return;
	*title = (char)toupper((unsigned char)*title);
	html("<h3>%s", title);
	if (!strstr(study->source, study->subject->name) ||
	    study->subject->kind != SUBJECT_TRACE)
		html(" <small>%s</small>", study->source);
	html("</h3>\n");
}

static char *page_title(const struct page *page)
{
	autofree char *subject = subject_title(page->studies->subject);

	if (page->title)
		return xstrdup(page->title);
	if (page->nr_studies > 1)
		return xasprintf("Cache for %zu workloads", page->nr_studies);
	return xasprintf("Cache for %s", subject);
}

static void write_head(const char *title)
{
	html("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
	     "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none';"
	     " style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n"
	     "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
	     "<title>%s</title>\n<style>\n",
	     title);
	html_verbatim(report_css);
	html("</style>\n</head>\n");
}

static void write_header(const struct page *page, const char *title)
{
	const struct study *study = page->studies;
	time_t now = time(NULL);
	char date[32];

	strftime(date, sizeof(date), "%-d %B %Y", localtime(&now));
	html("<header>\n<h1>%s</h1>\n", title);
	say("%s", date);
	if (page->nr_studies == 1) {
		say(" \u00b7 From %s accesses",
		    format_count(study->curve->references).text);
		if (study->subject->seconds)
			say(" over %s",
			    as_duration(study->subject->seconds).text);
	}
	end_paragraph(0);
	html("</header>\n");
}

char *page_html(const struct page *page)
{
	autofree char *title = page_title(page);

	set_currency(page->currency);
	html_begin();
	write_head(title);
	html("<body>\n<main>\n");
	write_header(page, title);
	write_recommendation(page);
	write_curves(page);
	write_budgets(page);
	write_splits(page);
	write_assumptions(page);
	write_warnings(page);
	html("<footer>Made by cachefit %s.</footer>\n</main>\n<script>\n",
	     page->version);
	html_verbatim(report_js);
	html("</script>\n</body>\n</html>\n");
	return html_end();
}
