// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <errno.h>
#include <stdlib.h>

#include "sys/schemata.h"
#include "util/alloc.h"
#include "util/text.h"

static const char *resource_of(const char *line)
{
	static const char *const names[] = { "L3", "L3CODE", "L3DATA" };
	size_t i;

	line += strspn(line, " \t");
	for (i = 0; i < ARRAY_SIZE(names); i++) {
		if (text_starts(line, names[i]) &&
		    line[strlen(names[i])] == ':')
			return names[i];
	}
	return NULL;
}

static bool read_number(char *text, int base, u64 *value)
{
	char *end;

	text = text_trim(text);
	errno = 0;
	*value = strtoull(text, &end, base);
	return isxdigit((unsigned char)*text) && !*end && !errno;
}

static bool parse_line(struct schemata *schemata, const char *resource,
		       char *rest, int base)
{
	/* So says a group that is about to be pseudo-locked. */
	if (!strcmp(rest, "uninitialized"))
		return true;
	do {
		struct schemata_entry entry = { .resource = resource };
		char *value = strsep(&rest, ";"), *domain = strsep(&value, "=");

		if (!value || !read_number(domain, 10, &entry.domain) ||
		    !read_number(value, base, &entry.value))
			return false;
		*append(schemata->entries, schemata->count) = entry;
	} while (rest && *rest);
	return true;
}

int schemata_parse(struct schemata *schemata, const char *text, int base)
{
	autofree char *copy = xstrdup(text);
	char *rest = copy;
	int number;

	*schemata = (struct schemata){};
	for (number = 1; rest; number++) {
		char *line = text_trim(strsep(&rest, "\n"));
		const char *resource = resource_of(line);

		if (resource && !parse_line(schemata, resource,
					    line + strlen(resource) + 1, base))
			return number;
	}
	return 0;
}

char *schemata_format(const struct schemata *schemata)
{
	const struct schemata_entry *entries = schemata->entries;
	char *text = xstrdup("");
	size_t i;

	for (i = 0; i < schemata->count; i++) {
		const char *resource = entries[i].resource;
		bool first = !i || entries[i - 1].resource != resource;
		bool last = i + 1 == schemata->count ||
			    entries[i + 1].resource != resource;

		text_append(&text, "%s%c%llu=%llx%s", first ? resource : "",
			    first ? ':' : ';', entries[i].domain,
			    entries[i].value, last ? "\n" : "");
	}
	return text;
}

char *schemata_tidy(const char *text)
{
	struct schemata schemata = {};
	char *tidy = NULL;

	if (text && !schemata_parse(&schemata, text, 16))
		tidy = schemata_format(&schemata);
	free(schemata.entries);
	return tidy;
}

char *schemata_others(const char *text)
{
	char *others = xcalloc(strlen(text) + 1, 1);

	while (*text) {
		size_t length = strcspn(text, "\n");

		length += text[length] == '\n';
		if (!resource_of(text))
			strncat(others, text, length);
		text += length;
	}
	return others;
}
