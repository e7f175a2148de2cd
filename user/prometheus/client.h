/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_PROMETHEUS_CLIENT_H
#define CACHEFIT_PROMETHEUS_CLIENT_H

/* A client of Prometheus's HTTP API. Errors are reported here. */

#include <jansson.h>

#include "util/diag.h"

struct prometheus;

/* Returns NULL, or why @url is wrong. */
const char *prometheus_check_url(const char *url);
/* Without any password, for messages. Free it. */
char *prometheus_name(const char *url);

/* Fails soon unless Prometheus answers. @now_s gets the time on its clock. */
struct prometheus *prometheus_open(const char *url, double *now_s,
				   struct diag *diag);
void prometheus_close(struct prometheus *server);

/**
 * struct query - an expression, to be evaluated at evenly spaced times
 * @text: in PromQL
 * @first_s: whole seconds since 1970
 * @step_s: whole seconds
 * @count: of the times
 * @take: gets each value, which is finite and not negative, and its time's index
 * @data: for @take
 */
struct query {
	const char *text;
	double first_s;
	double step_s;
	size_t count;
	int (*take)(void *data, const json_t *labels, size_t index,
		    double value);
	void *data;
};

/* A query that is too much for the server is asked in parts. */
int prometheus_ask(struct prometheus *server, const struct query *query);

#endif
