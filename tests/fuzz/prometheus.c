// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Replies from Prometheus, through to curves. This file takes the place of the
 * HTTP client. Whole replies are too long to hit on by chance, so an input is
 *
 *	REQUEST STATUS|BODY|VALUE VALUE...
 *
 * The request of that number gets that status and body. All others get the
 * series that they ask for, with the values in turn.
 */
#include "cli/console.h"
#include "fuzz/fuzz.h"

#include "prometheus/families.h"
#include "prometheus/fleet.h"
#include "prometheus/http_client.h"
#include "util/calendar.h"

#define PAGE_BYTES 4096
#define NOW_S (1000 * HOUR_S)

static struct http_client {
	long odd_request;
	long odd_status;
	const char *odd_body;
	const char *values;
	const char *next_value;
	long nr_requests;
	struct http_reply reply;
} server;

struct http_client *http_client_new(const char *token, struct diag *diag)
{
	return &server;
}

void http_client_free(struct http_client *client)
{
	free(client->reply.body);
}

/* The pause before a request is tried again. */
unsigned int sleep(unsigned int seconds)
{
	return 0;
}

static const char *field(const char *const *fields, const char *name)
{
	while (*fields && strcmp(*fields, name) != 0)
		fields += 2;
	return *fields ? fields[1] : NULL;
}

static void put_value(FILE *body)
{
	size_t length = strcspn(server.next_value, " \n");

	fwrite(server.next_value, 1, length, body);
	server.next_value += length + strspn(server.next_value + length, " \n");
	if (!*server.next_value)
		server.next_value = server.values;
}

/* With no @value, it takes those of the input. */
static void put_series(FILE *body, const char *const *fields,
		       const char *labels, const char *value)
{
	long start = strtol(field(fields, "start"), NULL, 10), time;

	fprintf(body, "{\"metric\":{%s},\"values\":[", labels);
	for (time = start; time <= strtol(field(fields, "end"), NULL, 10);
	     time += strtol(field(fields, "step"), NULL, 10)) {
		fprintf(body, "%s[%ld,\"", time == start ? "" : ",", time);
		if (value)
			fputs(value, body);
		else
			put_value(body);
		fputs("\"]", body);
	}
	fputs("]}", body);
}

static char *label_at(const struct axis *axis, size_t index)
{
	if (!axis->label)
		return xstrdup("\"unused\":\"\"");
	return xasprintf("\"%s\":\"%s\"", axis->label,
			 axis_value(axis, index, PAGE_BYTES).text);
}

static void put_family(FILE *body, const char *const *fields,
		       const struct family *family)
{
	size_t width = axis_length(&family->axes[1]), i;

	for (i = 0; i < axis_length(&family->axes[0]) * width; i++) {
		autofree char *first = label_at(&family->axes[0], i / width);
		autofree char *second = label_at(&family->axes[1], i % width);
		autofree char *labels = xasprintf("%s,%s", first, second);

		fputs(i ? "," : "", body);
		put_series(body, fields, labels, NULL);
	}
}

static void put_result(FILE *body, const char *const *fields)
{
	const char *query = field(fields, "query");
	const struct family *family = families;

	while (family->name && !strstr(query, family->name))
		family++;
	if (!family->name) {
		fprintf(body, "%.0f", NOW_S);
	} else if (strstr(query, " by (")) {
		put_family(body, fields, family);
	} else if (strstr(query, PAGE_SIZE_METRIC)) {
		put_series(body, fields, "", "4096");
	} else {
		put_series(body, fields, "\"instance\":\"a\"", NULL);
		fputc(',', body);
		put_series(body, fields, "\"instance\":\"b\"", NULL);
	}
}

const struct http_reply *http_post(struct http_client *client, const char *url,
				   const char *const *fields, long timeout_s)
{
	struct http_reply *reply = &client->reply;
	FILE *body;

	free(reply->body);
	*reply = (struct http_reply){ .status = 200, .error = "no answer" };
	body = open_memstream(&reply->body, &reply->length);
	holds(body);
	if (++client->nr_requests == client->odd_request) {
		reply->status = client->odd_status;
		fputs(client->odd_body, body);
	} else {
		fputs("{\"status\":\"success\",\"data\":{\"result\":[", body);
		put_result(body, fields);
		fputs("]}}", body);
	}
	holds(!fclose(body));
	return reply;
}

static struct window_sum sum;

static int take_window(struct window_sink *sink, const struct window *window,
		       struct profile *part)
{
	holds(window->start_s < window->end_s && window->hosts > 0 &&
	      isfinite(window->host_seconds));
	curves_make_sense(part);
	return window_sum_add(&sum, part, "the server", &console);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
	const struct fleet_request request = { .url = "server",
					       .range_s = 2 * HOUR_S,
					       .interval_s = HOUR_S };
	autofree char *text = as_text(bytes, length);
	char *rest = text, *numbers = strsep(&rest, "|");
	struct profile profile;
	int err;

	server = (struct http_client){};
	server.odd_request = strtol(numbers, &numbers, 10);
	server.odd_status = strtol(numbers, NULL, 10);
	server.odd_body = strsep(&rest, "|") ?: "";
	server.values = server.next_value = rest ?: "1";

	err = fleet_read(&request,
			 &(struct window_sink){ take_window, &console });
	window_sum_finish(&sum, &profile, &console);
	if (!err) {
		holds(profile.nr_subjects == 1);
		curves_make_sense(&profile);
	}
	profile_free(&profile);
	return 0;
}
