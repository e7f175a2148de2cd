/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_PROMETHEUS_EXPOSITION_H
#define CACHEFIT_PROMETHEUS_EXPOSITION_H

/* Prometheus's text format. */

#include "profile/profile.h"

#define EXPOSITION_TYPE "text/plain; version=0.0.4; charset=utf-8"

/* @totals holds all counts since the module was loaded. Free the text. */
char *exposition_text(const struct profile *totals, size_t nr_omitted);

#endif
