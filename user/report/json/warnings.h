/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_REPORT_JSON_WARNINGS_H
#define CACHEFIT_REPORT_JSON_WARNINGS_H

#include "util/diag.h"

/* Adds "warnings", their texts, and "warning_details". */
void put_warnings(json_t *result, const struct diag *diag);

#endif
