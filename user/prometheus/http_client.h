/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_PROMETHEUS_HTTP_CLIENT_H
#define CACHEFIT_PROMETHEUS_HTTP_CLIENT_H

/* Posts forms over HTTP or HTTPS. It follows no redirect. */

#include <stdbool.h>
#include <stddef.h>

#include "util/diag.h"

struct http_client;

/**
 * struct http_reply - good until the client's next request
 * @status: 0 if no whole reply came
 * @error: then why not
 * @too_long: it was past the limit of size
 * @body: or NULL
 * @length: in bytes
 */
struct http_reply {
	long status;
	const char *error;
	bool too_long;
	char *body;
	size_t length;
};

/* @token, if any, is sent as a bearer's. NULL after reporting an error. */
struct http_client *http_client_new(const char *token, struct diag *diag);
void http_client_free(struct http_client *client);

/* @fields are names and values in turn, and end with NULL. */
const struct http_reply *http_post(struct http_client *client, const char *url,
				   const char *const *fields, long timeout_s);

#endif
