/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_PROMETHEUS_SELECTOR_H
#define CACHEFIT_PROMETHEUS_SELECTOR_H

/*
 * Rewrites label matchers as PromQL has them, each followed by a comma. They
 * may come in braces, and may have lost their quotes to the shell. Returns
 * NULL, or why @text is wrong. Free @matchers in either case.
 */
const char *selector_parse(const char *text, char **matchers);

#endif
