// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>
#include <strings.h>
#include <unistd.h>

#include "prometheus/client.h"
#include "prometheus/http_client.h"
#include "sys/spare_memory.h"
#include "util/alloc.h"
#include "util/calendar.h"
#include "util/json.h"

#define FIRST_ANSWER_LIMIT_S 15
/* By default, Prometheus gives up after two minutes, and says so. */
#define ANSWER_LIMIT_S 150
#define ATTEMPTS 3
#define MAX_WARNINGS 5
#define TOO_MUCH 1

struct prometheus {
	struct http_client *client;
	char *url;
	char *name;
	json_t *warnings; /* those passed on so far, as keys */
	struct diag *diag;
};

static const char *after_scheme(const char *url)
{
	const char *mark = strstr(url, "://");

	return mark ? mark + strlen("://") : url;
}

const char *prometheus_check_url(const char *url)
{
	const char *rest = after_scheme(url);

	if ((rest != url && strncasecmp(url, "http://", rest - url) != 0 &&
	     strncasecmp(url, "https://", rest - url) != 0) ||
	    !*rest || *rest == '/' || strpbrk(url, "?# "))
		return "expected the server's address, such as http://localhost:9090";
	return NULL;
}

char *prometheus_name(const char *url)
{
	const char *rest = after_scheme(url), *at = strrchr(rest, '@');

	return xasprintf("%.*s%s", (int)(rest - url), url, at ? at + 1 : rest);
}

static const char *text_at(const json_t *object, const char *key)
{
	return json_string_value(json_object_get(object, key)) ?: "";
}

static int explain(const struct prometheus *server,
		   const struct http_reply *reply, const json_t *root)
{
	long status = reply->status;
	const char *hint = "";

	if (!status)
		return fail(server->diag, "%s: %s", server->name, reply->error);
	if (*text_at(root, "error"))
		return fail(server->diag, "%s: the query failed: %.500s",
			    server->name, text_at(root, "error"));
	if (status == 401 || status == 403)
		hint = ": give USER:PASSWORD@ in the URL, or set CACHEFIT_PROMETHEUS_TOKEN";
	else if (status / 100 == 3)
		hint = ": give the address that it redirects to";
	else if (status == 404 || status == 405)
		hint = ": give the address of Prometheus, without /api/v1 or /graph";
	if (status != 200)
		return fail(server->diag,
			    "%s: it answered with HTTP status %ld%s",
			    server->name, status, hint);
	return fail(server->diag, "%s: the reply is %s", server->name,
		    reply->length ? "damaged, or not from Prometheus" :
				    "empty");
}

static bool was_too_much(const struct http_reply *reply, const json_t *root)
{
	return reply->too_long || reply->status == 504 ||
	       !strcmp(text_at(root, "errorType"), "timeout") ||
	       strstr(text_at(root, "error"), "too many samples");
}

static bool may_pass(long status)
{
	return status == 429 || status == 502 || status == 503;
}

/*
 * When a part of the data cannot be reached, the query still succeeds.
 * Prometheus and Thanos then warn, and VictoriaMetrics sets a flag.
 */
static void pass_on_warnings(struct prometheus *server, const json_t *root)
{
	json_t *warning;
	size_t i;

	if (json_is_true(json_object_get(root, "isPartial")))
		warn(server->diag, SEV_CRITICAL, "prometheus-partial",
		     "%s could reach only a part of its data, so the result may be wrong",
		     server->name);
	json_array_foreach(json_object_get(root, "warnings"), i, warning) {
		const char *text = json_string_value(warning);

		if (!text || json_object_size(server->warnings) == MAX_WARNINGS)
			continue;
		json_put(server->warnings, text, json_true());
		warn(server->diag, SEV_WARNING, "prometheus-warning",
		     "%s warns: %.500s", server->name, text);
	}
}

/**
 * struct request - one call of the API
 * @endpoint: below /api/v1
 * @fields: as for http_post()
 * @limit_s: for the answer
 * @divisible: if it is too much for the server, the caller can ask for less
 */
struct request {
	const char *endpoint;
	const char *const *fields;
	long limit_s;
	bool divisible;
};

/* Returns 0 and a new @result, -1, or TOO_MUCH. */
static int call(struct prometheus *server, const struct request *request,
		json_t **result)
{
	autofree char *url =
		xasprintf("%s/api/v1/%s", server->url, request->endpoint);
	unsigned int attempt;

	for (attempt = 1;; attempt++) {
		const struct http_reply *reply = http_post(
			server->client, url, request->fields, request->limit_s);
		json_auto_t *root = NULL;

		if (!json_fits(reply->body, reply->length))
			return request->divisible ?
				       TOO_MUCH :
				       fail(server->diag,
					    "%s: the reply is too large for the memory that can be spared",
					    server->name);
		root = json_loadb(reply->body, reply->length, 0, NULL);
		*result = json_object_get(json_object_get(root, "data"),
					  "result");
		if (reply->status == 200 && json_is_array(*result) &&
		    !strcmp(text_at(root, "status"), "success")) {
			pass_on_warnings(server, root);
			json_incref(*result);
			return 0;
		}
		*result = NULL;
		if (request->divisible && was_too_much(reply, root))
			return TOO_MUCH;
		if (attempt == ATTEMPTS || !may_pass(reply->status))
			return explain(server, reply, root);
		sleep(attempt);
	}
}

struct prometheus *prometheus_open(const char *url, double *now_s,
				   struct diag *diag)
{
	static const char *const fields[] = { "query", "time()", NULL };
	const struct request request = { "query", fields, FIRST_ANSWER_LIMIT_S,
					 false };
	struct prometheus *server = xcalloc(1, sizeof(*server));
	json_auto_t *time = NULL;
	size_t length = strlen(url);

	while (url[length - 1] == '/')
		length--;
	server->url = xasprintf("%s%.*s",
				after_scheme(url) == url ? "http://" : "",
				(int)length, url);
	server->name = prometheus_name(url);
	server->warnings = json_object();
	server->diag = diag;
	server->client =
		http_client_new(getenv("CACHEFIT_PROMETHEUS_TOKEN"), diag);
	if (!server->client || call(server, &request, &time)) {
		prometheus_close(server);
		return NULL;
	}
	*now_s = json_number_value(json_array_get(time, 0));
	if (*now_s <= 0 || *now_s > MAX_MOMENT_S)
		*now_s = calendar_now_s();
	return server;
}

void prometheus_close(struct prometheus *server)
{
	if (server->client)
		http_client_free(server->client);
	json_decref(server->warnings);
	free(server->url);
	free(server->name);
	free(server);
}

/* The times are those from @first on, @count of them. */
static int take_series(const struct prometheus *server,
		       const struct query *query, size_t first, size_t count,
		       const json_t *series)
{
	json_t *labels = json_object_get(series, "metric");
	json_t *values = json_object_get(series, "values"), *pair;
	double least = (double)first;
	size_t i;

	if (!json_is_object(labels) || !json_is_array(values))
		return fail(server->diag,
			    "%s: the reply has a series with no values",
			    server->name);
	json_array_foreach(values, i, pair) {
		double time_s = NAN, value = NAN, index;
		const char *text = "";

		json_unpack(pair, "[Fs]", &time_s, &text);
		index = (time_s - query->first_s) / query->step_s;
		if (index != floor(index) || index < least ||
		    index >= (double)(first + count))
			return fail(
				server->diag,
				"%s: the reply is for other times than were asked for",
				server->name);
		if (parse_number(text, &value))
			return fail(
				server->diag,
				"%s: '%.40s' is no count, in the reply to %s",
				server->name, text, query->text);
		if (query->take(query->data, labels, (size_t)index, value))
			return -1;
		least = index + 1;
	}
	return 0;
}

static int ask_part(struct prometheus *server, const struct query *query,
		    size_t first, size_t count)
{
	double start_s = query->first_s + (double)first * query->step_s;
	autofree char *start = xasprintf("%.0f", start_s);
	autofree char *end = xasprintf("%.0f", start_s + (double)(count - 1) *
								 query->step_s);
	/* Some front ends move the start to a multiple of the step. */
	autofree char *step = xasprintf("%.0f", count > 1 ? query->step_s : 1);
	const char *const fields[] = { "query", query->text, "start",
				       start,	"end",	     end,
				       "step",	step,	     NULL };
	const struct request request = { "query_range", fields, ANSWER_LIMIT_S,
					 count > 1 };
	json_auto_t *result = NULL;
	int err = call(server, &request, &result);
	size_t i;

	for (i = 0; !err && i < json_array_size(result); i++)
		err = take_series(server, query, first, count,
				  json_array_get(result, i));
	return err;
}

int prometheus_ask(struct prometheus *server, const struct query *query)
{
	size_t first = 0, most = query->count;

	while (first < query->count) {
		size_t left = query->count - first;
		size_t count = MIN(left, most);
		int err = ask_part(server, query, first, count);

		if (err < 0)
			return -1;
		if (err == TOO_MUCH)
			most = count / 2;
		else
			first += count;
	}
	return 0;
}
