// SPDX-License-Identifier: GPL-2.0-or-later
#include <dlfcn.h>

#include "util/library.h"

void *library_open(const char *soname, const char *package, struct diag *diag)
{
	void *library = dlopen(soname, RTLD_LAZY);

	if (!library)
		report_error(diag, "%s: install the package %s", dlerror(),
			     package);
	return library;
}

void *library_symbol(void *library, const char *name, struct diag *diag)
{
	void *symbol = dlsym(library, name);

	if (!symbol)
		report_error(diag, "%s: the library is too old", dlerror());
	return symbol;
}
