// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "util/text.h"
#include "util/units.h"

#define MAX_NUMBER 1e19

struct unit {
	const char *name;
	double factor;
};

/* Units for printing come first, in ascending order. */
static const struct unit size_units[] = { { "B", 1 },
					  { "KiB", KIB },
					  { "MiB", MIB },
					  { "GiB", GIB },
					  { "TiB", KIB *GIB },
					  { "PiB", MIB *GIB },
					  { "K", KIB },
					  { "M", MIB },
					  { "G", GIB },
					  { "T", KIB *GIB },
					  { "P", MIB *GIB },
					  { "kB", 1e3 },
					  { "MB", 1e6 },
					  { "GB", 1e9 },
					  { "TB", 1e12 },
					  { "PB", 1e15 },
					  {} };

/* Micro is written with the micro sign, or the Greek letter in either case. */
static const struct unit time_units[] = {
	{ "ns", 1e-9 },	     { "us", 1e-6 },	  { "ms", 1e-3 },
	{ "s", 1 },	     { "min", 60 },	  { "h", 3600 },
	{ "d", 86400 },	     { "m", 60 },	  { "\u00b5s", 1e-6 },
	{ "\u03bcs", 1e-6 }, { "\u039cs", 1e-6 }, {}
};

static const struct unit share_units[] = { { "%", 0.01 }, {} };
static const struct unit no_units[] = { {} };

static const char *parse_quantity(const char *text, const struct unit *units,
				  double bare, const char *expected,
				  double *value)
{
	char *end;

	if (*text == '-')
		return "it cannot be negative";
	/* strtod() would also take inf, nan and hexadecimal. */
	if (!strspn(text, DIGITS ".") || strpbrk(text, "xX"))
		return expected;
	*value = strtod(text, &end);
	if (end == text)
		return expected;
	end += strspn(end, " ");

	while (units->name && strcasecmp(units->name, end) != 0)
		units++;
	if (!units->name && (*end || !bare))
		return expected;
	*value *= units->name ? units->factor : bare;
	return *value < MAX_NUMBER ? NULL : "it is too large";
}

const char *parse_number(const char *text, double *value)
{
	return parse_quantity(text, no_units, 1, "expected a number", value);
}

const char *parse_count(const char *text, u64 *count)
{
	if (!*text || text[strspn(text, DIGITS)])
		return "expected a whole number";
	errno = 0;
	*count = strtoull(text, NULL, 10);
	return errno ? "it is too large" : NULL;
}

const char *parse_size(const char *text, double bare, double *bytes)
{
	const char *why = parse_quantity(
		text, size_units, bare,
		"expected a size with a unit, such as 512MiB or 2TB", bytes);

	return why ?: *bytes > MAX_BYTES ? "it is over 1024 PiB" : NULL;
}

const char *parse_time(const char *text, double bare, double *seconds)
{
	return parse_quantity(
		text, time_units, bare,
		"expected a time with a unit: ns, us, ms, s, m, h or d",
		seconds);
}

const char *parse_share(const char *text, double *share)
{
	const char *expected = "expected 0 to 1, or a percentage such as 25%";
	const char *why = parse_quantity(text, share_units, 1, expected, share);

	return why ?: *share > 1 ? expected : NULL;
}

static struct figure format_quantity(double value, const struct unit *unit)
{
	struct figure figure;
	double scaled;

	while (unit[1].factor > unit->factor && value >= unit[1].factor)
		unit++;
	scaled = value / unit->factor;
	snprintf(figure.text, sizeof(figure.text),
		 scaled < 999.5 ? "%.3g %s" : "%.0f %s", scaled, unit->name);
	return figure;
}

struct figure format_size(double bytes)
{
	return format_quantity(bytes, size_units);
}

struct figure format_time(double seconds)
{
	return format_quantity(seconds, time_units);
}

struct figure format_percent(double share)
{
	struct figure figure;

	/* Near zero, a tenth of a point is a large share of the misses. */
	snprintf(figure.text, sizeof(figure.text), "%.*f%%",
		 share > 0 && share < 0.01 ? 2 : 1, 100 * share);
	return figure;
}

struct figure format_count(double count)
{
	struct figure figure = {};
	char digits[24];
	int length, i, at = 0;

	length = snprintf(digits, sizeof(digits), "%.0f", fmin(count, 1e22));
	for (i = 0; i < length; i++) {
		if (i && (length - i) % 3 == 0)
			figure.text[at++] = ',';
		figure.text[at++] = digits[i];
	}
	return figure;
}

struct figure format_money(double amount)
{
	double cents = round(amount * 100), rest = fmod(cents, 100);
	struct figure figure = format_count((cents - rest) / 100);

	if (rest)
		snprintf(strchr(figure.text, '\0'), sizeof(".00"), ".%02u",
			 (unsigned int)rest % 100);
	return figure;
}

struct figure figure_of(const char *format, ...)
{
	autofree char *text = format_arguments(format);
	struct figure figure;

	snprintf(figure.text, sizeof(figure.text), "%s", text);
	return figure;
}
