// SPDX-License-Identifier: GPL-2.0-or-later
#include <arpa/inet.h>

#include "prometheus/http_server.h"
#include "util/alloc.h"
#include "util/units.h"

const char *http_parse_address(const char *text, struct http_address *address)
{
	const char *expected =
		"expected ADDRESS:PORT, such as 127.0.0.1:9100 or [::1]:9100";
	autofree char *host = xstrdup(text);
	char *colon = strrchr(host, ':');
	u64 port;

	*address = (struct http_address){};
	if (!colon || parse_count(colon + 1, &port) || port > UINT16_MAX)
		return expected;
	*colon = '\0';
	if (!*host)
		return "name the address: 127.0.0.1 for this host alone, or 0.0.0.0 for all that can reach it";
	if (*host == '[' && colon[-1] == ']') {
		colon[-1] = '\0';
		address->v6.sin6_family = AF_INET6;
		address->v6.sin6_port = htons(port);
		return inet_pton(AF_INET6, host + 1, &address->v6.sin6_addr) ?
			       NULL :
			       expected;
	}
	address->v4.sin_family = AF_INET;
	address->v4.sin_port = htons(port);
	return inet_pton(AF_INET,
			 strcmp(host, "localhost") ? host : "127.0.0.1",
			 &address->v4.sin_addr) ?
		       NULL :
		       expected;
}

bool http_is_loopback(const struct http_address *address)
{
	if (address->any.sa_family == AF_INET6)
		return IN6_IS_ADDR_LOOPBACK(&address->v6.sin6_addr);
	return ntohl(address->v4.sin_addr.s_addr) >> IN_CLASSA_NSHIFT ==
	       IN_LOOPBACKNET;
}

char *http_url(const struct http_address *address)
{
	char host[INET6_ADDRSTRLEN];

	if (address->any.sa_family == AF_INET6)
		return xasprintf("http://[%s]:%u/metrics",
				 inet_ntop(AF_INET6, &address->v6.sin6_addr,
					   host, sizeof(host)),
				 ntohs(address->v6.sin6_port));
	return xasprintf("http://%s:%u/metrics",
			 inet_ntop(AF_INET, &address->v4.sin_addr, host,
				   sizeof(host)),
			 ntohs(address->v4.sin_port));
}
