// SPDX-License-Identifier: GPL-2.0-or-later
#include <netinet/in.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lib/servers.h"
#include "lib/shell.h"
#include "prometheus/families.h"
#include "util/alloc.h"
#include "util/file.h"
#include "util/text.h"

void need_prometheus(void)
{
	autofree char *path = NULL;

	must_run("\"$TOP\"/scripts/fetch-prometheus");
	path = xasprintf("%s:%s", text_trim(ran.out), getenv("PATH"));
	must(!setenv("PATH", path, 1));
}

void write_scrape(FILE *file, const struct profile *totals, const char *labels,
		  double time_s)
{
	autofree char *text = exposition_text(totals, 0);
	autofree char *time = xasprintf("%.0f", time_s);
	char *rest = text, *line;

	while (*(line = strsep(&rest, "\n"))) {
		int name = (int)strcspn(line, "{ ");

		if (*line != '#')
			fprintf(file, "%.*s{%s%s%s %s\n", name, line, labels,
				line[name] == '{' ? "," : "} ", line + name + 1,
				time);
	}
}

void backfill(FILE *file, const char *path)
{
	must(fputs("# EOF\n", file) >= 0 && !fclose(file));
	must_run(
		"promtool tsdb create-blocks-from -q --max-block-duration=1000h"
		" openmetrics %s data && rm %s",
		path, path);
}

static pid_t fork_server(void)
{
	pid_t pid = fork();

	must(pid >= 0);
	if (!pid)
		prctl(PR_SET_PDEATHSIG, SIGKILL);
	return pid;
}

/* Returns what follows @words in the log, once they are there. */
static int await_words(struct server server, const char *log, const char *words)
{
	for (;;) {
		autofree char *text = file_read_small("%s", log);
		const char *found = text ? strstr(text, words) : NULL;

		if (found && strchr(found, '\n'))
			return (int)strtol(found + strlen(words), NULL, 10);
		if (waitpid(server.pid, NULL, WNOHANG))
			must_run("cat %s >&2; false", log);
		usleep(50000);
	}
}

struct server start_go_server(const char *command, const char *log)
{
	autofree char *line =
		xasprintf("exec %s --web.listen-address=127.0.0.1:0 >%s 2>&1",
			  command, log);
	struct server server;

	unlink(log);
	server.pid = fork_server();
	if (!server.pid) {
		execl("/bin/sh", "sh", "-c", line, NULL);
		_exit(127);
	}
	server.port =
		await_words(server, log, "\"Listening on\" address=127.0.0.1:");
	return server;
}

struct server start_prometheus(const char *options)
{
	autofree char *command = xasprintf(
		"prometheus --config.file=prometheus.yml --storage.tsdb.path=data %s",
		options);
	struct server server;

	must_run("touch prometheus.yml");
	server = start_go_server(command, "prometheus.log");
	await_words(server, "prometheus.log", "Server is ready");
	return server;
}

static struct sockaddr_in loopback(int port)
{
	return (struct sockaddr_in){ .sin_family = AF_INET,
				     .sin_port = htons(port),
				     .sin_addr.s_addr =
					     htonl(INADDR_LOOPBACK) };
}

/* It keeps what it was sent in the file "requests". */
static void answer(int client, const char *reply)
{
	FILE *requests = fopen("requests", "ae");
	char bytes[4096];
	ssize_t got;

	must(requests);
	/* The client reads no reply that comes before its request. */
	got = read(client, bytes, sizeof(bytes));
	fwrite(bytes, 1, got > 0 ? got : 0, requests);
	fclose(requests);
	send(client, reply, strlen(reply), MSG_NOSIGNAL);
	shutdown(client, SHUT_WR);
	while (read(client, bytes, sizeof(bytes)) > 0)
		continue;
	close(client);
}

struct server start_mock(const char *const *replies)
{
	struct sockaddr_in address = loopback(0);
	socklen_t length = sizeof(address);
	int fd = socket(AF_INET, SOCK_STREAM, 0);
	struct server server;

	must(!bind(fd, (struct sockaddr *)&address, length) && !listen(fd, 8) &&
	     !getsockname(fd, (struct sockaddr *)&address, &length));
	server = (struct server){ fork_server(), ntohs(address.sin_port) };
	while (!server.pid) {
		answer(accept(fd, NULL, NULL), *replies);
		replies += !!replies[1];
	}
	close(fd);
	return server;
}

void stop_server(struct server server)
{
	must(!kill(server.pid, SIGKILL));
	must(waitpid(server.pid, NULL, 0) == server.pid);
}

int connect_to(int port)
{
	struct sockaddr_in address = loopback(port);
	int fd = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);

	must(!connect(fd, (struct sockaddr *)&address, sizeof(address)));
	return fd;
}

const char *http_exchange(int port, const char *request)
{
	static char *reply;
	int fd = connect_to(port);
	FILE *stream = fdopen(fd, "r");
	size_t room = 0;

	must(stream);
	free(reply);
	reply = NULL;
	send(fd, request, strlen(request), MSG_NOSIGNAL);
	if (getdelim(&reply, &room, '\0', stream) < 0 && reply)
		*reply = '\0';
	fclose(stream);
	return reply ?: "";
}
