// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <time.h>

#include <cachefit/version.h>

#include "report/html/sections.h"
#include "util/alloc.h"

#define EMBED(name, path)                            \
	__asm__(".pushsection .rodata\n" #name ":\n" \
		".incbin \"" path "\"\n"             \
		".byte 0\n"                          \
		".popsection");                      \
	extern const char(name)[] __attribute__((visibility("hidden")))

EMBED(report_css, "user/report/html/report.css");
EMBED(report_js, "user/report/html/report.js");

struct figure answer_size(const struct plan_answer *answer, double units)
{
	struct figure figure = format_count(units);

	if (!answer->profile->objects)
		return format_size(units * (double)answer->profile->unit_bytes);
	snprintf(strchr(figure.text, '\0'), sizeof(" objects"), " objects");
	return figure;
}

const char *today_title(const struct plan_answer *answer)
{
	return answer->advice.problem->has_ram ? "Today" :
						 "With nothing bought";
}

void write_subject_heading(struct printer *out, const struct page *page,
			   const struct plan_answer *answer)
{
	autofree char *title = subject_title(answer->subject);

	if (page->nr_answers == 1)
		return;
	*title = (char)toupper((unsigned char)*title);
	html(out, "<h3>%s", title);
	if (!strstr(answer->source, answer->subject->name) ||
	    answer->subject->kind != SUBJECT_TRACE)
		html(out, " <small>%s</small>", answer->source);
	html(out, "</h3>\n");
}

static char *page_title(const struct page *page)
{
	autofree char *subject = subject_title(page->answers->subject);

	if (page->title)
		return xstrdup(page->title);
	if (page->nr_answers > 1)
		return xasprintf("Cache for %zu workloads", page->nr_answers);
	return xasprintf("Cache for %s", subject);
}

static void write_head(struct printer *out, const char *title)
{
	html(out,
	     "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
	     "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none';"
	     " style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n"
	     "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
	     "<title>%s</title>\n<style>\n",
	     title);
	fputs(report_css, out->stream);
	html(out, "</style>\n</head>\n");
}

static void write_header(struct printer *out, const struct page *page,
			 const char *title)
{
	const struct plan_answer *answer = page->answers;
	time_t now = time(NULL);
	char date[32];

	strftime(date, sizeof(date), "%-d %B %Y", localtime(&now));
	html(out, "<header>\n<h1>%s</h1>\n", title);
	say(out, "%s", date);
	if (page->nr_answers == 1 && answer->subject) {
		say(out, " \u00b7 From %s accesses",
		    format_count(answer->curve->references).text);
		if (answer->subject->seconds)
			say(out, " over %s",
			    as_duration(answer->subject->seconds).text);
	}
	end_paragraph(out, 0);
	html(out, "</header>\n");
}

void page_write(struct printer *out, const struct page *page)
{
	autofree char *title = page_title(page);

	out->write_paragraph = html_paragraph;
	write_head(out, title);
	html(out, "<body>\n<main>\n");
	write_header(out, page, title);
	write_recommendation(out, page);
	write_curves(out, page);
	write_budgets(out, page);
	write_splits(out, page);
	write_assumptions(out, page);
	write_warnings(out, page);
	html(out, "<footer>Made by cachefit %s.</footer>\n</main>\n<script>\n",
	     CACHEFIT_VERSION);
	fputs(report_js, out->stream);
	html(out, "</script>\n</body>\n</html>\n");
}
