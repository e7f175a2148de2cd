// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>

#include "prometheus/families.h"
#include "prometheus/fleet.h"
#include "util/alloc.h"
#include "util/text.h"

#define EXPECTED "expected labels such as job=\"web\",instance=~\"db.*\""

static char *skip_blanks(char *text)
{
	return text + strspn(text, " \t");
}

/* It would drop some of a host's series, and so give a wrong curve. */
static bool is_own_label(const char *name)
{
	const struct family *family;
	size_t i;

	for (family = families; family->name; family++) {
		for (i = 0; i < ARRAY_SIZE(family->axes); i++) {
			if (!strcmp(name, family->axes[i].label ?: ""))
				return true;
		}
	}
	return !strcmp(name, "__name__");
}

/* Gives it in quotes, or NULL, and moves @rest past it. */
static char *take_value(char **rest)
{
	char *start = *rest, *end, quote = *start;
	autofree char *bare = NULL;

	if (!quote || !strchr("\"'`", quote)) {
		*rest = strchrnul(start, ',');
		bare = xasprintf("%.*s", (int)(*rest - start), start);
		return strpbrk(bare, "\"'`") ? NULL :
					       label_quote(text_trim(bare));
	}
	for (end = start + 1; *end != quote; end++) {
		if (*end == '\\' && quote != '`')
			end++;
		if (!*end)
			return NULL;
	}
	*rest = skip_blanks(end + 1);
	return xasprintf("%.*s", (int)(end + 1 - start), start);
}

static const char *take_matcher(char **rest, char **matchers)
{
	autofree char *name = NULL, *value = NULL;
	char *end = *rest, *sign;
	int length = 2;

	while (isalnum((unsigned char)*end) || *end == '_')
		end++;
	name = xasprintf("%.*s", (int)(end - *rest), *rest);
	sign = skip_blanks(end);
	if (!text_starts(sign, "=~") && !text_starts(sign, "!~") &&
	    !text_starts(sign, "!="))
		length = *sign == '=';
	*rest = skip_blanks(sign + length);
	value = take_value(rest);
	if (!*name || !length || !value || (**rest && **rest != ','))
		return EXPECTED;
	if (!strcmp(name, "cgroup"))
		return "choose the cgroup with --cgroup";
	if (is_own_label(name))
		return "that label is one of cachefit's own, and names no host";
	text_append(matchers, "%s%.*s%s,", name, length, sign, value);
	*rest = skip_blanks(*rest + (**rest == ','));
	return NULL;
}

const char *selector_parse(const char *text, char **matchers)
{
	autofree char *copy = xstrdup(text);
	char *rest = text_trim(copy);
	const char *why = NULL;

	*matchers = xstrdup("");
	if (*rest == '{') {
		if (rest[strlen(rest) - 1] != '}')
			return EXPECTED;
		rest[strlen(rest) - 1] = '\0';
		rest = skip_blanks(rest + 1);
	}
	while (*rest && !why)
		why = take_matcher(&rest, matchers);
	return why;
}
