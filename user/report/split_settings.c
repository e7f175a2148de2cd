// SPDX-License-Identifier: GPL-2.0-or-later
/* A split as systemd and Kubernetes take it. */
#include <ctype.h>
#include <fnmatch.h>
#include <stdio.h>

#include "report/split.h"
#include "util/alloc.h"

#define DROP_IN "50-cachefit.conf"

/* In quotes and in ASCII, so that no parser finds the end of a line in it. */
static char *commented(const char *name)
{
	char *text = xcalloc(strlen(name) + 1, sizeof("\\x00")), *end = text;

	*end++ = '"';
	for (; *name; name++) {
		unsigned char byte = *name;

		end += sprintf(
			end, isascii(byte) && isprint(byte) ? "%c" : "\\x%02x",
			byte);
	}
	*end = '"';
	return text;
}

/* The section of a unit file for the cgroup's unit; NULL if it is no unit's. */
static const char *section_of(const char *unit)
{
	static const char *const sections[][2] = {
		{ ".service", "Service" },
		{ ".slice", "Slice" },
		{ ".scope", "Scope" },
	};
	const char *suffix = strrchr(unit, '.'), *at;
	size_t i;

	for (at = unit; *at; at++) {
		if (!isascii(*at) || (!isalnum(*at) && !strchr(":-_.\\@", *at)))
			return NULL;
	}
	for (i = 0; suffix && i < ARRAY_SIZE(sections); i++) {
		if (!strcmp(suffix, sections[i][0]))
			return sections[i][1];
	}
	return NULL;
}

/*
 * Where the drop-ins of the cgroup's manager are. NULL if more than slices lead
 * to it: a container's unit can have the same name as one of the host's.
 */
static const char *folder_of_drop_ins(const char *cgroup)
{
	const char *folder = "/etc/systemd/system";
	autofree char *steps = xstrdup(cgroup);
	char *rest = steps;
	const char *step;

	if (*strsep(&rest, "/"))
		return NULL;
	while ((step = strsep(&rest, "/")) && rest) {
		if (!fnmatch("user@*.service", step, 0))
			folder = "~/.config/systemd/user";
		else if (fnmatch("*.slice", step, 0))
			return NULL;
	}
	return folder;
}

static const char *caution(const struct limit *limit)
{
	return limit->cache_only ?
		       "# This is cache alone: add the program's own memory.\n" :
		       "";
}

char *systemd_drop_in(const struct limit *limit)
{
	const char *slash = strrchr(limit->cgroup, '/');
	/* systemd puts _ before a name such as io.service, which a file may take. */
	const char *unit = slash ? slash + 1 + (slash[1] == '_') : "";
	const char *folder = folder_of_drop_ins(limit->cgroup);
	const char *section = section_of(unit);
	autofree char *name = commented(limit->cgroup);
	autofree char *title = NULL;
	autofree char *high = NULL;

	if (!section && limit->ancestor)
		return NULL;
	if (section && folder)
		title = xasprintf("%s/%s.d/" DROP_IN, folder, unit);
	else
		title = xasprintf("For the unit that runs %s", name);
	if (limit->capped)
		high = xasprintf("MemoryHigh=%llu\n", limit->high);
	return xasprintf("# %s\n%s[%s]\nMemoryLow=%llu\n%s", title,
			 caution(limit), section ?: "Service", limit->low,
			 high ?: "");
}

char *kubernetes_request(const struct limit *limit)
{
	autofree char *name = commented(limit->cgroup);
	u64 kib = (limit->low + 1023) / 1024;

	if (limit->ancestor)
		return NULL;
	return xasprintf(
		"# %s\n%sresources:\n  requests:\n    memory: %llu%s\n", name,
		caution(limit), kib % 1024 ? kib : kib / 1024,
		kib % 1024 ? "Ki" : "Mi");
}

static void print_each(struct printer *out, const struct split_report *report,
		       char *(*format)(const struct limit *limit),
		       const char *separator)
{
	size_t i;

	for (i = 0; i < report->nr_limits; i++) {
		autofree char *text = format(&report->limits[i]);

		if (text)
			print(out, "%s%s", i ? separator : "", text);
	}
}

void print_drop_ins(struct printer *out, const struct split_report *report)
{
	print_each(out, report, systemd_drop_in, "\n");
}

void print_requests(struct printer *out, const struct split_report *report)
{
	print_each(out, report, kubernetes_request, "---\n");
}
