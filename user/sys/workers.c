// SPDX-License-Identifier: GPL-2.0-or-later
#include <pthread.h>
#include <sched.h>

#include "sys/workers.h"
#include "util/alloc.h"

struct work {
	void (*task)(size_t index, void *data);
	void *data;
	size_t count;
	size_t next;
};

size_t workers_count(void)
{
	cpu_set_t cpus;

	/* It fails only if there are more CPUs than the set can hold. */
	if (sched_getaffinity(0, sizeof(cpus), &cpus))
		return CPU_SETSIZE;
	return CPU_COUNT(&cpus);
}

static void *take_tasks(void *data)
{
	struct work *work = data;

	for (;;) {
		size_t index =
			__atomic_fetch_add(&work->next, 1, __ATOMIC_RELAXED);

		if (index >= work->count)
			return NULL;
		work->task(index, work->data);
	}
}

void workers_run(size_t count, void (*task)(size_t index, void *data),
		 void *data)
{
	struct work work = { task, data, count, 0 };
	size_t cpus = workers_count(), started = 0;
	autofree pthread_t *threads = xcalloc(cpus, sizeof(*threads));

	/* This thread works too, so it is no error if no other will start. */
	while (started + 1 < cpus && started + 1 < count &&
	       !pthread_create(&threads[started], NULL, take_tasks, &work))
		started++;
	take_tasks(&work);
	while (started)
		pthread_join(threads[--started], NULL);
}
