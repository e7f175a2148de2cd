/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_PROFILE_IMPORT_H
#define CACHEFIT_PROFILE_IMPORT_H

#include "profile/window.h"
#include "trace/trace.h"
#include "util/diag.h"

/*
 * The profile of a trace in the files of @paths, which ends with NULL. After a
 * failure, as in the next function, @profile still needs profile_free().
 */
int profile_import(struct profile *profile, char *const *paths,
		   const struct trace_options *options, struct diag *diag);

/* A saved profile, the sum of a file's windows, or the profile of a trace. */
int profile_open(struct profile *profile, const char *path,
		 const struct trace_options *options, struct diag *diag);
/* The same, but windows go to @sink, and leave @profile with no subject. */
int profile_open_windows(struct profile *profile, const char *path,
			 const struct trace_options *options,
			 struct window_sink *sink);

/* The unit of a saved profile is fixed, but objects may still be given a size. */
int profile_apply_options(struct profile *profile, const char *name,
			  const struct trace_options *options,
			  struct diag *diag);

#endif
