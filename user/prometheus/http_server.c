// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <microhttpd.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "prometheus/http_server.h"
#include "sys/clock.h"
#include "util/alloc.h"
#include "util/library.h"

#define IDLE_LIMIT_S 30U
#define REQUEST_LIMIT_BYTES ((size_t)16 << 10)
/* Pages that slow readers may keep in memory. */
#define MAX_HELD_BYTES ((size_t)32 << 20)
/* A page is served again for this long, or ten times what it cost to make. */
#define FRESH_S 0.1
#define PATIENCE 10
/* Connections that were cut off take a moment to go. */
#define NR_SLOTS (2 * HTTP_MAX_CLIENTS)

/* @held_bytes is the length of the page that it is being sent. */
struct client {
	struct MHD_Connection *connection;
	size_t held_bytes;
};

/* Only the server's thread uses it. The client that asked last comes last. */
struct http_server {
	LIBRARY_FUNCTION(MHD_start_daemon);
	LIBRARY_FUNCTION(MHD_stop_daemon);
	LIBRARY_FUNCTION(MHD_get_connection_info);
	LIBRARY_FUNCTION(MHD_create_response_from_buffer);
	LIBRARY_FUNCTION(MHD_add_response_header);
	LIBRARY_FUNCTION(MHD_queue_response);
	LIBRARY_FUNCTION(MHD_destroy_response);
	struct MHD_Daemon *daemon;
	struct http_page page;
	struct MHD_Response *response;
	size_t response_bytes;
	double stale_at_s;
	struct client clients[HTTP_MAX_CLIENTS];
	size_t nr_clients;
};

static bool load_library(struct http_server *server, struct diag *diag)
{
	void *library =
		library_open("libmicrohttpd.so.12", "libmicrohttpd12", diag);

	return library &&
	       library_find(library, server, MHD_start_daemon, diag) &&
	       library_find(library, server, MHD_stop_daemon, diag) &&
	       library_find(library, server, MHD_get_connection_info, diag) &&
	       library_find(library, server, MHD_create_response_from_buffer,
			    diag) &&
	       library_find(library, server, MHD_add_response_header, diag) &&
	       library_find(library, server, MHD_queue_response, diag) &&
	       library_find(library, server, MHD_destroy_response, diag);
}

static struct client *find_client(struct http_server *server,
				  const struct MHD_Connection *connection)
{
	size_t i;

	for (i = 0; i < server->nr_clients; i++) {
		if (server->clients[i].connection == connection)
			return &server->clients[i];
	}
	return NULL;
}

static void forget(struct http_server *server, struct client *client)
{
	struct client *last = &server->clients[--server->nr_clients];

	memmove(client, client + 1, (last - client) * sizeof(*client));
}

static void cut_off(struct http_server *server, struct client *client)
{
	shutdown(server->MHD_get_connection_info(
			       client->connection,
			       MHD_CONNECTION_INFO_CONNECTION_FD)
			 ->connect_fd,
		 SHUT_RDWR);
	forget(server, client);
}

/* Turning newcomers away would let a few idle clients keep Prometheus out. */
static void admit(struct http_server *server, struct MHD_Connection *connection,
		  size_t held_bytes)
{
	size_t total = held_bytes, i = server->nr_clients;

	while (i--) {
		total += server->clients[i].held_bytes;
		if (total > MAX_HELD_BYTES && server->clients[i].held_bytes)
			cut_off(server, &server->clients[i]);
	}
	if (server->nr_clients == HTTP_MAX_CLIENTS)
		cut_off(server, server->clients);
	server->clients[server->nr_clients++] =
		(struct client){ connection, held_bytes };
}

static void on_connection(void *server, struct MHD_Connection *connection,
			  void **unused,
			  enum MHD_ConnectionNotificationCode what)
{
	struct client *client = find_client(server, connection);

	if (what == MHD_CONNECTION_NOTIFY_STARTED)
		admit(server, connection, 0);
	else if (client)
		forget(server, client);
}

static void on_completed(void *server, struct MHD_Connection *connection,
			 void **unused, enum MHD_RequestTerminationCode why)
{
	struct client *client = find_client(server, connection);

	if (client)
		client->held_bytes = 0;
}

/* The response owns @text. */
static struct MHD_Response *new_response(struct http_server *server, char *text,
					 const char *type)
{
	struct MHD_Response *response = server->MHD_create_response_from_buffer(
		strlen(text), text, MHD_RESPMEM_MUST_FREE);

	if (!response ||
	    !server->MHD_add_response_header(response, "Content-Type", type))
		out_of_memory();
	return response;
}

static enum MHD_Result respond(struct http_server *server,
			       struct MHD_Connection *connection,
			       unsigned int status, const char *text)
{
	struct MHD_Response *response =
		new_response(server, xstrdup(text), "text/plain");
	enum MHD_Result result =
		server->MHD_queue_response(connection, status, response);

	server->MHD_destroy_response(response);
	return result;
}

static void refresh(struct http_server *server)
{
	clock_t began = clock();
	char *text;

	if (clock_now_s() < server->stale_at_s)
		return;
	if (server->response)
		server->MHD_destroy_response(server->response);
	text = server->page.make(server->page.data);
	server->response_bytes = text ? strlen(text) : 0;
	server->response =
		text ? new_response(server, text, server->page.type) : NULL;
	server->stale_at_s =
		clock_now_s() +
		fmax(FRESH_S,
		     PATIENCE * (double)(clock() - began) / CLOCKS_PER_SEC);
}

static enum MHD_Result on_request(void *data, struct MHD_Connection *connection,
				  const char *url, const char *method,
				  const char *version, const char *upload,
				  size_t *upload_bytes, void **begun)
{
	struct http_server *server = data;
	struct client *client = find_client(server, connection);

	if (!client || *upload_bytes)
		return MHD_NO;
	if (strcmp(method, "GET") != 0 && strcmp(method, "HEAD") != 0)
		return respond(server, connection, MHD_HTTP_METHOD_NOT_ALLOWED,
			       "Only GET and HEAD are served.\n");
	/* An answer to the first call would end the connection. */
	if (!*begun) {
		*begun = server;
		return MHD_YES;
	}
	if (strcmp(url, "/metrics") != 0)
		return respond(server, connection, MHD_HTTP_NOT_FOUND,
			       "The metrics are at /metrics.\n");
	refresh(server);
	if (!server->response)
		return respond(server, connection, MHD_HTTP_SERVICE_UNAVAILABLE,
			       "There are no metrics now. The log says why.\n");
	forget(server, client);
	admit(server, connection, server->response_bytes);
	return server->MHD_queue_response(connection, MHD_HTTP_OK,
					  server->response);
}

static int listen_at(struct http_address *address, struct diag *diag)
{
	int fd = socket(address->any.sa_family,
			SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	autofree char *url = http_url(address);
	socklen_t length = sizeof(*address);
	const int yes = 1;

	if (fd >= 0 &&
	    !setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof(yes)) &&
	    !bind(fd, &address->any, length) && !listen(fd, SOMAXCONN) &&
	    !getsockname(fd, &address->any, &length))
		return fd;
	report_error(diag, "cannot serve %s: %m", url);
	if (fd >= 0)
		close(fd);
	return -1;
}

struct http_server *http_server_start(struct http_address *address,
				      const struct http_page *page,
				      struct diag *diag)
{
	struct http_server *server = xcalloc(1, sizeof(*server));
	int fd = load_library(server, diag) ? listen_at(address, diag) : -1;

	if (fd < 0) {
		free(server);
		return NULL;
	}
	server->page = *page;
	/* clang-format off */
	server->daemon = server->MHD_start_daemon(
		MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_ITC, 0, NULL, NULL,
		on_request, server,
		MHD_OPTION_LISTEN_SOCKET, fd,
		MHD_OPTION_CONNECTION_LIMIT, NR_SLOTS,
		MHD_OPTION_CONNECTION_TIMEOUT, IDLE_LIMIT_S,
		MHD_OPTION_CONNECTION_MEMORY_LIMIT, REQUEST_LIMIT_BYTES,
		MHD_OPTION_NOTIFY_CONNECTION, on_connection, server,
		MHD_OPTION_NOTIFY_COMPLETED, on_completed, server,
		MHD_OPTION_END);
	/* clang-format on */
	if (server->daemon)
		return server;
	report_error(diag, "cannot start the server: %m");
	free(server);
	return NULL;
}

void http_server_stop(struct http_server *server)
{
	server->MHD_stop_daemon(server->daemon);
	if (server->response)
		server->MHD_destroy_response(server->response);
	free(server);
}
