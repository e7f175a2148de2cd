// SPDX-License-Identifier: GPL-2.0-or-later
/* The exporter's server with bad clients, and the reader with bad servers. */
#include "cli/console.h"
#include "lib/harness.h"

#include <sys/socket.h>

#include "lib/random.h"
#include "lib/servers.h"
#include "prometheus/fleet.h"
#include "prometheus/http_server.h"
#include "util/alloc.h"

#define OK "HTTP/1.0 200 OK\r\n\r\n"
#define RESULT(series) \
	OK "{\"status\":\"success\",\"data\":{\"result\":[" series "]}}"
#define CLOCK RESULT("1000000,\"1000000\"")
#define VALUES(pairs) RESULT("{\"metric\":{},\"values\":[" pairs "]}")

static char *make_page(void *bytes)
{
	size_t length = *(size_t *)bytes;

	return length ? memset(xcalloc(length + 1, 1), 'x', length) : NULL;
}

static struct http_server *serve(size_t *bytes, int *port)
{
	struct http_address address;
	struct http_server *server;

	must(!http_parse_address("localhost:0", &address));
	server = http_server_start(
		&address, &(struct http_page){ "text/x", make_page, bytes },
		&console);
	must(server);
	*port = ntohs(address.v4.sin_port);
	return server;
}

static size_t page_bytes(int port)
{
	const char *body = strstr(http_exchange(port, GET_METRICS), "\r\n\r\n");

	return body ? strspn(body + 4, "x") : 0;
}

/* Reads all that it is still given. */
static size_t drain(int fd)
{
	char bytes[1 << 16];
	size_t total = 0;
	ssize_t got;

	while ((got = read(fd, bytes, sizeof(bytes))) > 0)
		total += got;
	close(fd);
	return total;
}

TEST(only_the_page_is_served)
{
	autofree char *huge =
		xasprintf("GET /%0*d HTTP/1.0\r\n\r\n", 100000, 0);
	struct random random = random_seeded(1);
	size_t bytes = 1000, i, j;
	int port;
	struct http_server *server = serve(&bytes, &port);

	EXPECT_SAYS(http_exchange(port, GET_METRICS), "Content-Type: text/x");
	EXPECT_SAYS(http_exchange(port, "GET /../x HTTP/1.0\r\n\r\n"), " 404 ");
	EXPECT_SAYS(http_exchange(port, "POST /metrics HTTP/1.0\r\n\r\n"),
		    " 405 ");
	EXPECT_FALSE(says(http_exchange(port, huge), "xxx"));
	for (i = 0; i < 100; i++) {
		char noise[] = "GET /metrics HTTP/1.1\r\nHost: a\r\n\r\n";
		int fd = connect_to(port);

		for (j = 0; j < i % 4; j++)
			noise[random_below(&random, sizeof(noise))] =
				(char)random_word(&random);
		send(fd, noise, sizeof(noise), MSG_NOSIGNAL);
		close(fd);
	}
	EXPECT_IS(bytes, page_bytes(port));
	http_server_stop(server);

	bytes = 0;
	server = serve(&bytes, &port);
	EXPECT_SAYS(http_exchange(port, GET_METRICS), " 503 ");
	http_server_stop(server);
}

TEST(idle_clients_make_way_for_a_new_one)
{
	int idle[5 * HTTP_MAX_CLIENTS], port, still_open = 0;
	size_t bytes = 1000, i;
	struct http_server *server = serve(&bytes, &port);
	char byte;

	for (i = 0; i < ARRAY_SIZE(idle); i++) {
		idle[i] = connect_to(port);
		send(idle[i], GET_METRICS, i % 20, MSG_NOSIGNAL);
	}
	EXPECT_IS(bytes, page_bytes(port));
	/* Had the answer waited for them to time out, none would be left. */
	for (i = 0; i < ARRAY_SIZE(idle); i++)
		still_open += recv(idle[i], &byte, 1, MSG_DONTWAIT) < 0 &&
			      errno == EAGAIN;
	EXPECT_IS(HTTP_MAX_CLIENTS - 1, still_open);
	http_server_stop(server);
}

TEST(clients_that_do_not_read_hold_bounded_memory)
{
	size_t bytes = 15 << 20, i;
	int slow[6], port;
	struct http_server *server = serve(&bytes, &port);
	char byte;

	for (i = 0; i < ARRAY_SIZE(slow); i++) {
		slow[i] = connect_to(port);
		send(slow[i], GET_METRICS, strlen(GET_METRICS), 0);
		must(read(slow[i], &byte, 1) == 1);
	}
	EXPECT_IS(bytes, page_bytes(port));
	/* Two pages fit, and one of them was that last one. */
	for (i = 0; i < ARRAY_SIZE(slow); i++)
		EXPECT_IS(i == ARRAY_SIZE(slow) - 1, drain(slow[i]) > bytes);
	http_server_stop(server);
}

TEST(a_bad_reply_gives_a_message_and_no_result)
{
	static const char *const cases[][3] = {
		{ "Empty reply", "" },
		{ "the reply is empty", OK },
		{ "not from Prometheus", OK "<html>" },
		{ "not from Prometheus", CLOCK, OK "{\"status\":\"succ" },
		{ "bytes remaining", CLOCK,
		  "HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\n{" },
		{ "status 500", CLOCK, "HTTP/1.0 500 Oops\r\n\r\n" },
		{ "CACHEFIT_PROMETHEUS_TOKEN", "HTTP/1.0 401 No\r\n\r\n" },
		{ "redirects", "HTTP/1.0 302 Found\r\nLocation: /a\r\n\r\n" },
		{ "failed: \\x1b[2J", CLOCK,
		  OK "{\"status\":\"error\",\"error\":\"\\u001b[2J\"}" },
		{ "no metrics of cachefit", RESULT("") },
		{ "no values", CLOCK, RESULT("7") },
		{ "other times", CLOCK, VALUES("[5,\"4096\"]") },
		{ "other times", CLOCK, VALUES("[1e6,\"1\"],[1e6,\"1\"]") },
		{ "'NaN' is no count", CLOCK, VALUES("[1e6,\"NaN\"]") },
		{ "'-1' is no count", CLOCK, VALUES("[1e6,\"-1\"]") },
		{ "warns: a store is down", CLOCK,
		  OK "{\"status\":\"success\",\"data\":{\"result\":[]},"
		     "\"warnings\":[\"slow\",\"a store is down\"]}" },
		{ "only a part of its data", CLOCK,
		  OK "{\"status\":\"success\",\"data\":{\"result\":[]},"
		     "\"isPartial\":true}" },
		{ "no metrics of cachefit", "HTTP/1.0 503 Busy\r\n\r\n",
		  RESULT("") },
	};
	struct server mock = {};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		const char *replies[] = { cases[i][1], cases[i][2], NULL };

		mock = start_mock(replies);
		EXPECT_REFUSED(
			1, cases[i][0],
			"cachefit plan --budget 1 --prometheus 127.0.0.1:%d",
			mock.port);
		stop_server(mock);
	}
	EXPECT_REFUSED(1, "connect", "cachefit curve --prometheus 127.0.0.1:%d",
		       mock.port);
}

TEST(an_endless_reply_is_refused)
{
	autofree char *reply = xasprintf(OK "%*s", 33 << 20, "");
	struct server mock = start_mock((const char *[]){ reply, NULL });

	EXPECT_REFUSED(1, "over 32 MiB",
		       "cachefit curve --prometheus 127.0.0.1:%d", mock.port);
	stop_server(mock);
}

/* A sanitizer cannot run under a cap on memory, so this is the plain tool. */
TEST(a_reply_of_countless_values_is_refused_before_it_is_parsed)
{
	struct server mock;

	must_run("printf '" OK "['; yes '{},' | head -c 30M");
	mock = start_mock((const char *[]){ ran.out, NULL });
	EXPECT_REFUSED(1, "memory that can be spared",
		       "prlimit --as=1000000000 \"$TOP\"/build/cachefit"
		       " curve --prometheus 127.0.0.1:%d",
		       mock.port);
	stop_server(mock);
}

TEST(secrets_are_sent_and_never_shown)
{
	struct server mock = start_mock((const char *[]){ RESULT(""), NULL });

	EXPECT_EXIT(1,
		    "cachefit curve --prometheus http://a:secret@127.0.0.1:%d",
		    mock.port);
	EXPECT_FALSE(says(ran.err, "secret"));
	EXPECT_EXIT(1,
		    "CACHEFIT_PROMETHEUS_TOKEN=abc http_proxy=127.0.0.1:%d"
		    " cachefit curve --prometheus 127.0.0.1:%d/sub/",
		    mock.port, mock.port);
	stop_server(mock);
	EXPECT_RUNS("cat requests");
	EXPECT_SAYS(ran.out, "Authorization: Basic YTpzZWNyZXQ=");
	EXPECT_SAYS(ran.out, "Authorization: Bearer abc");
	EXPECT_SAYS(ran.out, "POST /sub/api/v1/query ");
}

TEST(selectors_are_rewritten_as_promql)
{
	static const char *const cases[][2] = {
		{ " { a = \"b\" , c!~'d,}' , } ", "a=\"b\",c!~'d,}'," },
		{ "a=b c,d=~e\\.f", "a=\"b c\",d=~\"e\\\\.f\"," },
		{ "a!=\"\\\"\",b=", "a!=\"\\\"\",b=\"\"," },
		{ "{}", "" },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		autofree char *matchers = NULL;

		EXPECT_EQ(NULL, selector_parse(cases[i][0], &matchers));
		EXPECT_STREQ(cases[i][1], matchers);
	}
}

TEST(bad_usage_exits_with_2)
{
	static const char *const cases[][2] = {
		{ "curve --selector a=b", "go with --prometheus" },
		{ "curve --prometheus file:///x", "server's address" },
		{ "curve p --prometheus localhost:0", "not both" },
		{ "curve --prometheus localhost:0 --interval 1s", "10,000" },
		{ "curve --selector web", "expected labels" },
		{ "curve --selector 'a=\"b'", "expected labels" },
		{ "curve --selector 'a=\"b\"} or x{'", "expected labels" },
		{ "curve --selector cgroup=/a", "with --cgroup" },
		{ "curve --selector le=1", "cachefit's own" },
		{ "export --listen 9641", "expected ADDRESS:PORT" },
		{ "export --listen :9641", "name the address" },
		{ "export --listen 127.0.0.1:65536", "expected ADDRESS:PORT" },
		{ "export --listen '[::1]:1' -o f", "one of --listen and -o" },
		{ "export --interval 1m", "goes with -o FILE" },
		{ "export --max-cgroups 101", "expected 0 to 100" },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++)
		EXPECT_REFUSED(2, cases[i][1], "cachefit %s", cases[i][0]);
}

TEST(the_libraries_are_not_loaded_by_other_commands)
{
	EXPECT_RUNS("ldd \"$(command -v cachefit)\"");
	EXPECT_SAYS(ran.out, "libjansson");
	EXPECT_FALSE(says(ran.out, "libcurl") ||
		     says(ran.out, "libmicrohttpd"));
}

TEST_MAIN
