// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <unistd.h>

#include "collect/collector.h"
#include "util/text.h"

const struct collector_ops *collector_named(const char *choice)
{
	static const struct collector_ops *const kinds[] = {
		&module_collector, &replay_collector
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(kinds); i++) {
		const char *name = kinds[i]->name;

		if (!choice || (text_starts(choice, name) &&
				!strchr(name, ':') == !choice[strlen(name)]))
			return kinds[i];
	}
	return NULL;
}

int collector_open(struct collector *collector, const char *choice,
		   struct diag *diag)
{
	const struct collector_ops *ops = collector_named(choice);

	*collector = (struct collector){ .ops = ops, .diag = diag };
	return ops->open(collector, choice ? choice + strlen(ops->name) : "");
}

int collector_read(struct collector *collector, unsigned int wanted,
		   struct reading *reading)
{
	int err;

	*reading =
		(struct reading){ .counts.unit_bytes = sysconf(_SC_PAGESIZE) };
	err = collector->ops->read(collector, wanted, reading);
	reading->at_s = clock_read(&collector->clock);
	return err;
}

void collector_close(struct collector *collector)
{
	if (collector->state)
		collector->ops->close(collector);
	free(collector->cgroup_mount);
}
