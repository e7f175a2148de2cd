/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_SYS_SCHEMATA_H
#define CACHEFIT_SYS_SCHEMATA_H

/* The L3 lines of resctrl's schemata and size files. */

#include <cachefit/portable.h>

struct schemata {
	struct schemata_entry {
		const char *resource;
		u64 domain;
		u64 value;
	} * entries;
	size_t count;
};

/* Returns 0, or the number of a line that is wrong. Free @entries either way. */
int schemata_parse(struct schemata *schemata, const char *text, int base);
/* Lines that can be written back, with no padding. Free them. */
char *schemata_format(const struct schemata *schemata);
/* The same for the L3 lines of @text; NULL if it is NULL or wrong. */
char *schemata_tidy(const char *text);
/* The lines of all other resources, as they stand. Free them. */
char *schemata_others(const char *text);

#endif
