// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>

#include "model/caveats.h"
#include "profile/blind.h"
#include "profile/streams.h"
#include "util/text.h"
#include "util/units.h"

#define SHORT_RECORDING_S 60
#define MANY_FIRST_TOUCHES 0.1
#define MANY_FAULTS 0.1
#define LARGE_ERROR 0.1
#define LARGE_DISAGREEMENT 0.1

#define NOTABLE_BYTES (8 * MIB)
/* Readahead that is of any use stays far below this. */
#define MOST_ADDED_PER_REFERENCE 4

static void warn_of_unseen_memory(const struct subject *subject, double unit,
				  struct diag *diag)
{
	double added = subject_count(subject, CACHEFIT_ADDED);
	double shmem = (double)subject->memory[MEMORY_SHMEM];

	if (added * unit > NOTABLE_BYTES &&
	    added > MOST_ADDED_PER_REFERENCE * subject_references(subject))
		warn(diag, SEV_WARNING, "unrequested-pages",
		     "%s entered the page cache unasked, and is not in the curve: readahead that nobody used, or writes to Btrfs, which are invisible",
		     format_size(added * unit).text);
	if (shmem > fmax(NOTABLE_BYTES, (double)subject->memory[MEMORY_CACHE]))
		warn(diag, SEV_WARNING, "shared-memory",
		     "%s of tmpfs and shared memory is not cache, and its use is not in the curve",
		     format_size(shmem).text);
}

void warn_of_blindness(const struct profile *profile,
		       const struct subject *subject, struct diag *diag)
{
	unsigned int blindness = subject_blindness(profile, subject);
	double faults = subject_count(subject, CACHEFIT_FAULTS);
	autofree char *lacking = list_unmeasured(subject, false);
	double unit = (double)profile->unit_bytes;
	size_t i;

	if (profile->zfs_unmeasured)
		text_append(&lacking, "%s\"zfs_accesses\"",
			    lacking ? ", " : "");
	if (lacking)
		warn(diag, SEV_WARNING, "not-measured",
		     "the input did not measure %s, so any figure or warning that rests on that is left out",
		     lacking);
	if (blindness & BLIND_MAPPED)
		warn(diag, SEV_CRITICAL, "mapped-files",
		     "much of this workload is invisible: it uses mapped files (mmap; %s mapped, %s faulted in), and re-touches of mapped pages cause no event",
		     format_size((double)subject->memory[MEMORY_MAPPED]).text,
		     isnan(faults) ? "?" : format_size(faults * unit).text);
	if (blindness & BLIND_DIRECT)
		warn(diag, SEV_CRITICAL, "direct-io",
		     "much of this workload is invisible: %s of direct I/O bypassed the page cache, and is not in the curve",
		     format_size(subject_count(subject, CACHEFIT_DIRECT) * unit)
			     .text);
	if (blindness & BLIND_ZFS)
		warn(diag, SEV_CRITICAL, "zfs",
		     "much of this workload may be invisible: ZFS served %s accesses on this host from its own cache (the ARC)",
		     format_count((double)profile->zfs_accesses).text);
	for (i = 0; i < subject->nr_filesystems; i++) {
		const struct filesystem *filesystem = &subject->filesystems[i];

		if (!strcmp(filesystem->type, "btrfs") &&
		    filesystem_matters(subject, filesystem))
			warn(diag, SEV_WARNING, "btrfs",
			     "writes to Btrfs (%s) are invisible. Reads are counted, but files in different subvolumes or snapshots may be taken for one",
			     filesystem->path);
	}
	warn_of_unseen_memory(subject, unit, diag);
}

static double worst_error(const struct curve *curve)
{
	double worst = 0;
	size_t i;

	for (i = 0; i < curve->nr_points; i++)
		worst = fmax(worst, curve->points[i].error);
	return worst;
}

static void compare_with_measured(const struct subject *subject,
				  const struct curve *curve, double unit_bytes,
				  struct diag *diag)
{
	double cache = (double)subject->memory[MEMORY_CACHE];
	double measured = subject_measured_miss_ratio(subject);
	struct curve_point today = curve_at(curve, cache / unit_bytes);

	if (!subject->memory[MEMORY_HOST_TOTAL] ||
	    !(fabs(today.misses - measured) > LARGE_DISAGREEMENT + today.error))
		return;
	warn(diag, SEV_WARNING, "differs-from-measured",
	     "at today's %s the curve says %s misses, but %s were measured: %s",
	     format_size(cache).text, format_percent(today.misses).text,
	     format_percent(measured).text,
	     measured < today.misses ?
		     "pages were cached before the recording or are charged to another cgroup, or the kernel beats LRU here" :
		     "the cache was smaller or was dropped during the recording, or the kernel does worse than LRU here");
}

static void warn_of_borrowed_pages(const struct subject *subject,
				   struct diag *diag)
{
	double share = subject_count(subject, CACHEFIT_FAULTS) /
		       subject_references(subject);

	if (subject->kind != SUBJECT_HOST && share > MANY_FAULTS &&
	    subject->memory[MEMORY_HOST_TOTAL] &&
	    !subject->memory[MEMORY_MAPPED])
		warn(diag, SEV_WARNING, "pages-of-another-cgroup",
		     "%s of the references map pages that seem to be charged to another cgroup, as shared programs and libraries are. The curve makes room for them, so less memory may do",
		     format_percent(share).text);
}

static void warn_of_weak_recording(const struct subject *subject,
				   const struct curve *curve, double unit_bytes,
				   struct diag *diag)
{
	double first_touches = curve_floor(curve)->misses;

	if (first_touches > MANY_FIRST_TOUCHES)
		warn(diag, SEV_WARNING, "many-first-touches",
		     "the recording may be too short: %s of its references are first touches, which count as misses at every size. If that data is read again later, a longer recording will show what more cache would gain",
		     format_percent(first_touches).text);
	else if (subject->seconds < SHORT_RECORDING_S)
		warn(diag, SEV_WARNING, "short-recording",
		     "the recording may be too short: it covers %s. Record a whole cycle of the workload before you buy",
		     format_time(subject->seconds).text);
	if (worst_error(curve) > LARGE_ERROR)
		warn(diag, SEV_CRITICAL, "few-samples",
		     "too few pages were sampled: miss ratios may be %.0f points off. Record for longer, or with a higher --rate",
		     100 * fmin(worst_error(curve), 1));
	if (subject->reuse.lost)
		warn(diag, SEV_WARNING, "samples-lost",
		     "the module had no room for %s samples: raise its memory_mib",
		     format_count((double)subject->reuse.lost).text);
	compare_with_measured(subject, curve, unit_bytes, diag);
	warn_of_borrowed_pages(subject, diag);
}

static void warn_of_weak_trace(const struct curve *curve, struct diag *diag)
{
	double first_touches = curve_floor(curve)->misses;

	if (first_touches > MANY_FIRST_TOUCHES)
		warn(diag, SEV_WARNING, "many-first-touches",
		     "the trace may be too short: %s of its references are first touches, which count as misses at every size",
		     format_percent(first_touches).text);
	if (worst_error(curve) > LARGE_ERROR)
		warn(diag, SEV_CRITICAL, "few-samples",
		     "few keys were sampled: miss ratios may be %.0f points off at some sizes. Raise --sample or --max-keys, or leave both out",
		     100 * fmin(worst_error(curve), 1));
}

void warn_of_weak_curve(const struct profile *profile,
			const struct subject *subject,
			const struct curve *curve, struct diag *diag)
{
	size_t i;

	warn_of_blindness(profile, subject, diag);
	for (i = 0; i < subject->nr_notes; i++)
		warn(diag, SEV_WARNING, "input-note", "%s", subject->notes[i]);
	if (profile->source == SOURCE_PAGE_CACHE)
		warn_of_weak_recording(subject, curve,
				       (double)profile->unit_bytes, diag);
	else if (profile->source == SOURCE_TRACE)
		warn_of_weak_trace(curve, diag);
}

void warn_beyond_recording(const char *what, double bytes,
			   const struct curve *curve, double unit_bytes,
			   struct diag *diag)
{
	double seen = curve->distinct * unit_bytes;

	/* Objects have no bytes to speak of. */
	if (bytes > seen && unit_bytes == 1)
		warn(diag, SEV_INFO, "beyond-data-seen",
		     "%s (%s) is beyond the %s objects that the trace has; the curve is flat from there",
		     what, format_count(bytes).text, format_count(seen).text);
	else if (bytes > seen)
		warn(diag, SEV_INFO, "beyond-data-seen",
		     "%s (%s) is beyond the %s of data that was seen; the curve is taken to be flat from there",
		     what, format_size(bytes).text, format_size(seen).text);
}
