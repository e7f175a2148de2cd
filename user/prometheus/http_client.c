// SPDX-License-Identifier: GPL-2.0-or-later
#include <curl/curl.h>
#include <stdlib.h>
#include <string.h>

#include "prometheus/http_client.h"
#include "util/alloc.h"
#include "util/library.h"
#include "util/text.h"

/* Its header makes macros of these, to check the types of their arguments. */
#undef curl_easy_setopt
#undef curl_easy_getinfo

#define HTTP_MAX_REPLY_BYTES ((size_t)32 << 20)
#define CONNECT_LIMIT_S 10L
#define LOOPBACK "localhost,127.0.0.0/8,::1"

struct http_client {
	LIBRARY_FUNCTION(curl_easy_init);
	LIBRARY_FUNCTION(curl_easy_cleanup);
	LIBRARY_FUNCTION(curl_easy_setopt);
	LIBRARY_FUNCTION(curl_easy_getinfo);
	LIBRARY_FUNCTION(curl_easy_perform);
	LIBRARY_FUNCTION(curl_easy_escape);
	LIBRARY_FUNCTION(curl_easy_strerror);
	LIBRARY_FUNCTION(curl_free);

	CURL *handle;
	struct http_reply reply;
	size_t room;
	char error[CURL_ERROR_SIZE];
};

#define set(client, option, value) \
	(client)->curl_easy_setopt((client)->handle, CURLOPT_##option, value)

static bool load_library(struct http_client *client, struct diag *diag)
{
	void *library = library_open("libcurl.so.4", "libcurl4", diag);

	return library && library_find(library, client, curl_easy_init, diag) &&
	       library_find(library, client, curl_easy_cleanup, diag) &&
	       library_find(library, client, curl_easy_setopt, diag) &&
	       library_find(library, client, curl_easy_getinfo, diag) &&
	       library_find(library, client, curl_easy_perform, diag) &&
	       library_find(library, client, curl_easy_escape, diag) &&
	       library_find(library, client, curl_easy_strerror, diag) &&
	       library_find(library, client, curl_free, diag);
}

static size_t receive(char *bytes, size_t one, size_t length, void *data)
{
	struct http_client *client = data;
	struct http_reply *reply = &client->reply;

	reply->too_long = reply->length + length > HTTP_MAX_REPLY_BYTES;
	if (reply->too_long)
		return 0;
	if (reply->length + length >= client->room) {
		client->room = 2 * (reply->length + length) + 1;
		reply->body = xreallocarray(reply->body, client->room, 1);
	}
	memcpy(reply->body + reply->length, bytes, length);
	reply->length += length;
	return length;
}

struct http_client *http_client_new(const char *token, struct diag *diag)
{
	const char *direct = getenv("no_proxy") ?: getenv("NO_PROXY") ?: "";
	autofree char *more_direct = xasprintf(LOOPBACK ",%s", direct);
	struct http_client *client = xcalloc(1, sizeof(*client));

	if (!load_library(client, diag)) {
		free(client);
		return NULL;
	}
	client->handle = client->curl_easy_init();
	if (!client->handle)
		out_of_memory();
	set(client, ERRORBUFFER, client->error);
	set(client, WRITEFUNCTION, receive);
	set(client, WRITEDATA, client);
	set(client, USERAGENT, "cachefit");
	set(client, ACCEPT_ENCODING, "gzip");
	set(client, CONNECTTIMEOUT, CONNECT_LIMIT_S);
	/* A proxy's loopback is not this host's. */
	if (strcmp(direct, "*") != 0)
		set(client, NOPROXY, more_direct);
	if (token && *token) {
		set(client, HTTPAUTH, CURLAUTH_BEARER);
		set(client, XOAUTH2_BEARER, token);
	}
	return client;
}

void http_client_free(struct http_client *client)
{
	client->curl_easy_cleanup(client->handle);
	free(client->reply.body);
	free(client);
}

static char *encode_form(struct http_client *client, const char *const *fields)
{
	char *form = xstrdup("");

	for (; *fields; fields += 2) {
		char *value =
			client->curl_easy_escape(client->handle, fields[1], 0);

		if (!value)
			out_of_memory();
		text_append(&form, "%s%s=%s", *form ? "&" : "", fields[0],
			    value);
		client->curl_free(value);
	}
	return form;
}

const struct http_reply *http_post(struct http_client *client, const char *url,
				   const char *const *fields, long timeout_s)
{
	autofree char *form = encode_form(client, fields);
	struct http_reply *reply = &client->reply;
	CURLcode code;

	*reply = (struct http_reply){ .body = reply->body };
	set(client, URL, url);
	set(client, COPYPOSTFIELDS, form);
	set(client, TIMEOUT, timeout_s);
	code = client->curl_easy_perform(client->handle);
	if (!code)
		client->curl_easy_getinfo(
			client->handle, CURLINFO_RESPONSE_CODE, &reply->status);
	else if (reply->too_long)
		reply->error = "the reply is over 32 MiB";
	else
		reply->error = *client->error ?
				       client->error :
				       client->curl_easy_strerror(code);
	return reply;
}
