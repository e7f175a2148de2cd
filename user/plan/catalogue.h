/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_PLAN_CATALOGUE_H
#define CACHEFIT_PLAN_CATALOGUE_H

/* The devices that can be bought. Documentation/catalogue.rst has the rules. */

#include "util/diag.h"

#define CATALOGUE_MAX_DEVICES 16
#define CATALOGUE_MAX_BYTES (1U << 20)

/**
 * struct device - one row
 * @name: as the user wrote it
 * @price: of one piece
 * @bytes: of one piece
 * @latency_s: of one access
 * @bandwidth: in bytes per second, or infinite
 * @max: pieces that fit, the owned ones included, or infinite
 * @owned: pieces that cost nothing
 * @line: in the file
 */
struct device {
	char *name;
	double price;
	double bytes;
	double latency_s;
	double bandwidth;
	double max;
	double owned;
	unsigned int line;
};

struct catalogue {
	struct device devices[CATALOGUE_MAX_DEVICES];
	size_t nr_devices;
	bool built_in;
	/* The sign or code that its prices have, or "". */
	char currency[32];
};

/* The rows of the built-in catalogue. */
enum {
	BUILT_IN_RAM,
	BUILT_IN_NVME,
	BUILT_IN_SSD,
	BUILT_IN_DISK,
};

/* NULL gives the built-in one. Even a failure needs catalogue_free(). */
int catalogue_load(struct catalogue *catalogue, const char *path,
		   struct diag *diag);
/* @catalogue starts as zeros. */
int catalogue_parse(struct catalogue *catalogue, const char *path,
		    const char *text, struct diag *diag);
void catalogue_free(struct catalogue *catalogue);

#endif
