/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_TRACE_ENCODING_H
#define CACHEFIT_TRACE_ENCODING_H

#include "trace/source.h"

/* Whether a filled source is text, in UTF-16 or any superset of ASCII. */
bool encoding_is_text(const struct source *source);

/* Turns UTF-16 into UTF-8, and skips a byte order mark. Other bytes stay. */
int encoding_decode(struct source **source, struct diag *diag);

/* Whether a filled source is text that starts as a JSON object does. */
bool source_holds_json(const struct source *source);

#endif
