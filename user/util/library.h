/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_UTIL_LIBRARY_H
#define CACHEFIT_UTIL_LIBRARY_H

/*
 * Libraries that few runs need, and that would slow the start of all others:
 * see Documentation/figures/fleet.rst.
 */

#include "util/diag.h"

/* Declares a pointer to a library's function, with that function's type. */
#define LIBRARY_FUNCTION(name) typeof (&(name))(name)
/* Sets such a member of @owner. Gives false after reporting an error. */
#define library_find(library, owner, name, diag) \
	(((owner)->name = library_symbol(library, #name, diag)) != NULL)

/* It stays loaded. On an error, this names Debian's @package and gives NULL. */
void *library_open(const char *soname, const char *package, struct diag *diag);
void *library_symbol(void *library, const char *name, struct diag *diag);

#endif
