// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "plan/catalogue.h"
#include "util/alloc.h"
#include "util/file.h"

/* Illustrative. RAM's latency is that of a read from the page cache. */
static const char built_in[] = "name,price,capacity,latency,bandwidth,max\n"
			       "RAM,80,16GiB,1us,,32\n"
			       "NVMe SSD,110,1TB,80us,3GB/s,4\n"
			       "SATA SSD,80,1TB,200us,500MB/s,8\n"
			       "Disk,180,8TB,8ms,200MB/s,\n";

int catalogue_load(struct catalogue *catalogue, const char *path,
		   struct diag *diag)
{
	autofree char *text = NULL;

	*catalogue = (struct catalogue){ .built_in = !path };
	if (!path)
		return catalogue_parse(catalogue, "built-in catalogue",
				       built_in, diag);

	text = file_read_text(path, "CSV catalogue", CATALOGUE_MAX_BYTES, diag);
	return text ? catalogue_parse(catalogue, file_display_name(path), text,
				      diag) :
		      -1;
}

void catalogue_free(struct catalogue *catalogue)
{
	while (catalogue->nr_devices)
		free(catalogue->devices[--catalogue->nr_devices].name);
}
