// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <sys/pidfd.h>
#include <unistd.h>

#include "cli/record.h"
#include "cpu/estimate/describe.h"
#include "cpu/sample/sampler.h"
#include "cpu/sample/user_time.h"
#include "sys/cgroup.h"
#include "util/alloc.h"
#include "util/file.h"
#include "util/output.h"
#include "util/text.h"
#include "util/units.h"

#define PROGRESS_EVERY_S 1

/*
 * @cgroup is a path below the mount, and @folder its whole path. It is
 * @temporary if made for the command.
 */
struct recording {
	struct sampler sampler;
	const struct record_request *request;
	struct child *child;
	struct subject subject;
	struct speed speed;
	struct user_time user_time;
	char *cgroup;
	char *folder;
	bool temporary;
};

static int check_process(pid_t pid)
{
	int fd = pidfd_open(pid, 0);

	if (fd >= 0)
		return close(fd);
	if (errno == ESRCH)
		return failure("there is no process %d", pid);
	return failure("%d is not a process; it may be one of its threads: %m",
		       pid);
}

static int run_selftest(struct recording *recording)
{
	struct obstacle obstacle;

	if (!selftest_run(&recording->sampler.selftest, recording->request->pid,
			  &obstacle))
		return 0;
	report_error(&console, "%s. %s", obstacle.detail, obstacle.remedy);
	free(obstacle.detail);
	return -1;
}

static int choose_target(struct recording *recording)
{
	const char *mount = recording->sampler.selftest.cgroup_mount;
	const struct record_request *request = recording->request;
	struct subject *subject = &recording->subject;
	autofree char *name = NULL;
	u64 id;

	if (request->pid) {
		name = file_read_small("/proc/%d/comm", request->pid);
		subject->kind = SUBJECT_PROCESS;
		subject->name = xstrdup(name ? text_trim(name) : "");
		recording->cgroup = cgroup_of_process(request->pid, &console);
	} else if (request->cgroups.count) {
		subject->kind = SUBJECT_CGROUP;
		subject->name =
			cgroup_canonical_name(*request->cgroups.items, mount);
		recording->cgroup = xstrdup(subject->name);
	} else {
		/* Its arguments may hold secrets. */
		subject->kind = SUBJECT_COMMAND;
		subject->name = xstrdup(request->command[0]);
		recording->cgroup = cgroup_make_temporary(mount, &console);
		recording->temporary = recording->cgroup;
	}
	return recording->cgroup ?
		       cgroup_id_of(mount, recording->cgroup, &id, &console) :
		       -1;
}

static int choose_sampling(struct sampler *sampler,
			   const struct record_request *request)
{
	double period_ns;

	if (request->source != SAMPLES_TIMER)
		pmu_find(&sampler->pmu, PMU_DEVICES);
	if (request->source == SAMPLES_PMU && !sampler->pmu.nr_events)
		return failure(
			"no PMU here gives data addresses: use --source timer");
	if (!request->rate)
		return 0;
	period_ns = fmin(fmax(1 / request->rate, sampler_min_period_ns()),
			 SAMPLER_MAX_PERIOD_NS);
	if (fabs(period_ns * request->rate - 1) > 0.001)
		warn(&console, SEV_INFO, "rate-out-of-range",
		     "--rate is out of range for --cpu, so there is one sample in %s of CPU time",
		     format_time(period_ns / 1e9).text);
	sampler->fixed_period_ns = period_ns;
	return 0;
}

/* Each CPU takes many. The command keeps the limit that it would have. */
static void allow_more_files(struct child *child)
{
	struct rlimit files;

	if (getrlimit(RLIMIT_NOFILE, &files))
		return;
	if (child)
		child->files = files;
	files.rlim_cur = files.rlim_max;
	setrlimit(RLIMIT_NOFILE, &files);
}

static int start(struct recording *recording)
{
	struct sampler *sampler = &recording->sampler;
	char *folder = xasprintf("%s%s", sampler->selftest.cgroup_mount,
				 recording->cgroup);

	recording->folder = folder;
	if (recording->temporary)
		recording->child->cgroup_folder = xstrdup(folder);
	allow_more_files(recording->child);
	recording->speed = speed_measure();
	if (!sampler_start(sampler, folder))
		return 0;
	if (sampler->pmu.nr_events &&
	    recording->request->source == SAMPLES_BEST) {
		warn(&console, SEV_INFO, "pmu-unavailable",
		     "%s is not available (%m), so the timer is used",
		     sampler->pmu.name);
		sampler->pmu = (struct pmu){};
		if (!sampler_start(sampler, folder))
			return 0;
	}
	return failure("cannot sample the cgroup %s: %m. %s", recording->cgroup,
		       selftest_remedy(errno));
}

static double show_progress(void *data, double elapsed_s)
{
	struct recording *recording = data;

	if (elapsed_s >= PROGRESS_EVERY_S) {
		user_time_update(&recording->user_time);
		record_progress(recording->request, elapsed_s,
				(double)sampler_progress(&recording->sampler),
				"lines watched");
	}
	return elapsed_s + PROGRESS_EVERY_S;
}

static int save(struct recording *recording)
{
	const struct record_request *request = recording->request;
	struct sampler *sampler = &recording->sampler;
	struct subject *subject = &recording->subject;
	struct profile profile;
	size_t i;
	int err;

	describe_recording(subject, &sampler->log, sampler->pmu.name,
			   &recording->speed);
	sampler->coverage.user_ns = 1e9 * recording->user_time.seconds;
	describe_coverage(subject, &sampler->log, &sampler->coverage);
	for (i = 0; i < subject->nr_notes; i++)
		warn(&console, SEV_WARNING, "input-note", "%s",
		     subject->notes[i]);

	profile_init(&profile, SOURCE_CPU, LINE_BYTES);
	free(profile.cgroup_mount);
	profile.cgroup_mount = xstrdup(sampler->selftest.cgroup_mount);
	*append(profile.subjects, profile.nr_subjects) = *subject;
	memset(subject, 0, sizeof(*subject));
	err = save_and_summarize(&profile, request->output);
	profile_free(&profile);
	return err;
}

static int record(struct recording *recording)
{
	const struct record_request *request = recording->request;
	double start_s = clock_now_s();
	enum wait_result ended = ENDED_IN_ERROR;
	int err;

	recording->user_time =
		(struct user_time){ .process = request->pid,
				    .cgroup_folder = recording->folder };
	user_time_start(&recording->user_time);
	err = record_begin(request, recording->child);
	if (!err)
		ended = wait_for_end(&(struct waiter){
			show_progress, recording, request->duration_s,
			recording->child ? recording->child->pid : request->pid,
			&(struct clock){}, &console });
	recording->subject.seconds = clock_now_s() - start_s;
	user_time_update(&recording->user_time);
	sampler_stop(&recording->sampler);
	if (!err)
		err = record_conclude(recording->child, ended, save(recording));
	sample_log_free(&recording->sampler.log);
	return err;
}

int record_cpu(const struct record_request *request, struct child *child)
{
	struct recording recording = { .request = request, .child = child };
	struct selftest *selftest = &recording.sampler.selftest;
	bool failed = (request->pid && check_process(request->pid)) ||
		      output_probe(request->output, &console) ||
		      choose_sampling(&recording.sampler, request) ||
		      run_selftest(&recording) || choose_target(&recording) ||
		      start(&recording) || record(&recording);

	if (recording.temporary)
		cgroup_remove_temporary(selftest->cgroup_mount,
					recording.cgroup, &console);
	selftest_end(selftest);
	subject_free(&recording.subject);
	free(recording.cgroup);
	free(recording.folder);
	return failed ? -1 : 0;
}
