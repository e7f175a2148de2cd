/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_TRACE_DECOMPRESS_H
#define CACHEFIT_TRACE_DECOMPRESS_H

#include "trace/source.h"
#include "util/diag.h"

/* Wraps a filled source in the decoder that it needs, if any, and fills that. */
int decompress(struct source **source, struct diag *diag);

#endif
