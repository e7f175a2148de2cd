// SPDX-License-Identifier: GPL-2.0-or-later
#include "cli/console.h"
#include "lib/made_profile.h"
#include "lib/replay.h"
#include "lib/shell.h"
#include "profile/import.h"
#include "util/alloc.h"

struct profile made_profile(enum pattern pattern, u32 pages, size_t length,
			    double one_in)
{
	autofree u32 *stream = pattern_stream(pattern, pages, length, 1);
	struct replay *replay = replay_new(8 << 20, one_in, 1);
	struct profile profile = {
		.kernel = xstrdup("6.1"),
		.recorded_at = xstrdup("2026-01-01T00:00:00Z"),
		.cgroup_mount = xstrdup("/sys/fs/cgroup"),
		.unit_bytes = 4096,
	};
	struct subject *subject = append(profile.subjects, profile.nr_subjects);

	replay_stream(replay, 0, stream, length);
	replay_result(replay, 0, subject);
	replay_free(replay);
	subject->name = xstrdup("/");
	subject->seconds = 3600;
	subject->memory[MEMORY_HOST_TOTAL] = 64 << 20;
	subject->memory[MEMORY_ANONYMOUS] = 24 << 20;
	subject->memory[MEMORY_KERNEL] = 8 << 20;
	subject->memory[MEMORY_CACHE] = 32 << 20;
	return profile;
}

void save_and_free(struct profile *profile, const char *path)
{
	must(!profile_save(profile, path, &console));
	profile_free(profile);
}

int open_saved(struct profile *profile, const char *path)
{
	return profile_open(profile, path, &(struct trace_options){}, &console);
}
