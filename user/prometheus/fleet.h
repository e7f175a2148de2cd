/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_PROMETHEUS_FLEET_H
#define CACHEFIT_PROMETHEUS_FLEET_H

/* What Prometheus has kept of the exporters, as windows of all their hosts. */

#include "profile/window.h"

#define FLEET_MAX_WINDOWS 10000

/**
 * struct fleet_request - which hosts, and when
 * @url: of Prometheus
 * @selector: as selector_parse() has passed it, or NULL for all hosts
 * @cgroup: or NULL for the hosts themselves
 * @range_s: how far back from @end_s
 * @end_s: since 1970, or 0 for now
 * @interval_s: the length of a window
 */
struct fleet_request {
	const char *url;
	const char *selector;
	const char *cgroup;
	double range_s;
	double end_s;
	double interval_s;
};

/* It warns of gaps in the data, and fails if there is none. */
int fleet_read(const struct fleet_request *request, struct window_sink *sink);

/*
 * Rewrites label matchers as PromQL has them, each followed by a comma. They
 * may come in braces, and may have lost their quotes to the shell. Returns
 * NULL, or why @text is wrong. Free @matchers in either case.
 */
const char *selector_parse(const char *text, char **matchers);

#endif
