// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include <bpf/bpf.h>
#include <bpf/libbpf.h>

#include "cpu/sample/programs.h"
#include "util/alloc.h"

#ifdef __clang_analyzer__
/* It takes a function of a system header to free nothing. */
void bpf_object__destroy_skeleton(struct bpf_object_skeleton *s)
	__attribute__((ownership_takes(malloc, 1)));
#endif

#include <sampler.skel.h>

#define VERIFIER_LOG_BYTES (16 << 20)

/* The verifier's reason is the line before its statistics. */
const char *programs_objection(struct programs *programs)
{
	char *log = programs->verifier_log, *end = strstr(log, "\nprocessed ");

	if (!end)
		return NULL;
	*end = '\0';
	end = strrchr(log, '\n');
	return end ? end + 1 : log;
}

static size_t cpus_bytes(const struct programs *programs)
{
	return programs->nr_cpus * sizeof(*programs->cpus);
}

int programs_load(struct programs *programs, pid_t process)
{
	struct bpf_object_open_opts options;
	struct sampler_bpf *skeleton;
	void *cpus;

	/* Its advice on a failure is for developers, and often misleads. */
	libbpf_set_print(NULL);
	*programs = (struct programs){ .nr_cpus = libbpf_num_possible_cpus(),
				       .verifier_log =
					       xcalloc(VERIFIER_LOG_BYTES, 1) };
	memset(&options, 0, sizeof(options));
	options.sz = sizeof(options);
	options.kernel_log_buf = programs->verifier_log;
	options.kernel_log_size = VERIFIER_LOG_BYTES;
	if (programs->nr_cpus < 0)
		return -1;
	skeleton = programs->skeleton = sampler_bpf__open_opts(&options);
	if (!skeleton)
		return -1;
	skeleton->rodata->own_process = getpid();
	skeleton->rodata->only_process = process;
	if (bpf_map__set_max_entries(skeleton->maps.cpus, programs->nr_cpus) ||
	    bpf_map__set_max_entries(skeleton->maps.timers,
				     programs->nr_cpus) ||
	    sampler_bpf__load(skeleton))
		return -1;
	cpus = mmap(NULL, cpus_bytes(programs), PROT_READ | PROT_WRITE,
		    MAP_SHARED, bpf_map__fd(skeleton->maps.cpus), 0);
	if (cpus == MAP_FAILED)
		return -1;
	programs->cpus = cpus;
	programs->watches = skeleton->bss->watches;
	programs->clock_ns = &skeleton->bss->clock_ns;
	programs->stalled_ns = &skeleton->bss->stalled_ns;
	programs->from_pmu = &skeleton->bss->from_pmu;
	return 0;
}

/* libbpf's own call for this would also enable the event. */
int programs_attach(const struct programs *programs, enum program program,
		    int event, u64 cookie)
{
	const struct bpf_program *const all[] = {
		[ON_TIMER] = programs->skeleton->progs.on_timer,
		[ON_PMU] = programs->skeleton->progs.on_pmu,
		[ON_TRAP] = programs->skeleton->progs.on_trap,
	};
	struct bpf_link_create_opts options;

	memset(&options, 0, sizeof(options));
	options.sz = sizeof(options);
	options.perf_event.bpf_cookie = cookie;
	return bpf_link_create(bpf_program__fd(all[program]), event,
			       BPF_PERF_EVENT, &options);
}

int programs_set_timer(const struct programs *programs, int cpu, int event)
{
	return bpf_map_update_elem(bpf_map__fd(programs->skeleton->maps.timers),
				   &cpu, &event, BPF_ANY);
}

void programs_unload(struct programs *programs)
{
	if (programs->cpus)
		munmap(programs->cpus, cpus_bytes(programs));
	sampler_bpf__destroy(programs->skeleton);
	free(programs->verifier_log);
	*programs = (struct programs){};
}
