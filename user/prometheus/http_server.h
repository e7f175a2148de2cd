/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_PROMETHEUS_HTTP_SERVER_H
#define CACHEFIT_PROMETHEUS_HTTP_SERVER_H

/*
 * Serves one page, /metrics, from a thread of its own. Whatever clients do, its
 * memory is bounded and a new client is answered.
 */

#include <netinet/in.h>
#include <stdbool.h>

#include "util/diag.h"

#define HTTP_MAX_CLIENTS 64

/* "127.0.0.1:9100", "[::1]:9100" or "localhost:9100". No name is looked up. */
struct http_address {
	union {
		struct sockaddr any;
		struct sockaddr_in v4;
		struct sockaddr_in6 v6;
	};
};

/* Returns NULL, or why the text is wrong. */
const char *http_parse_address(const char *text, struct http_address *address);
bool http_is_loopback(const struct http_address *address);
/* Of the page. Free it. */
char *http_url(const struct http_address *address);

/**
 * struct http_page - what is served
 * @type: its Content-Type
 * @make: gives its text, which the server frees, or NULL if it has none now
 * @data: for @make
 */
struct http_page {
	const char *type;
	char *(*make)(void *data);
	void *data;
};

struct http_server;

/* A port of 0 in @address becomes a free one. NULL after reporting an error. */
struct http_server *http_server_start(struct http_address *address,
				      const struct http_page *page,
				      struct diag *diag);
void http_server_stop(struct http_server *server);

#endif
