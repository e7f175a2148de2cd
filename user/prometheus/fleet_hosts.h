/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_PROMETHEUS_FLEET_HOSTS_H
#define CACHEFIT_PROMETHEUS_FLEET_HOSTS_H

/* Which hosts of a fleet reported in which windows, and whether they are alike. */

#include "profile/window.h"
#include "prometheus/client.h"
#include "util/diag.h"

/**
 * struct fleet - a reading in progress
 * @server: open
 * @name: of the server, for messages
 * @cgroup: its canonical name
 * @hosts: label matchers for the hosts, each followed by a comma
 * @subjects: the same, and the cgroup
 * @windows: in a row
 * @seconds: for each, the longest that a host was watched in it
 * @nr_windows: their number
 * @page_bytes: on every host
 * @nr_hosts: that reported at all
 * @weight_by_distance: of the samples in the windows that were read so far
 * @weight_by_group: the same from other series
 * @diag: where its errors go
 */
struct fleet {
	struct prometheus *server;
	char *name;
	char *cgroup;
	char *hosts;
	char *subjects;
	struct window *windows;
	double *seconds;
	size_t nr_windows;
	double page_bytes;
	size_t nr_hosts;
	double weight_by_distance;
	double weight_by_group;
	struct diag *diag;
};

/* The times of as many windows from @first on as one query should cover. */
struct query fleet_batch(const struct fleet *fleet, size_t first);

/* Fills in the windows and the hosts' figures, or reports why it cannot. */
int fleet_hosts_read(struct fleet *fleet);

#endif
