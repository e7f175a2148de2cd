// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "profile/import.h"
#include "profile/tally.h"
#include "profile/window_file.h"
#include "trace/encoding.h"
#include "util/alloc.h"
#include "util/file.h"
#include "util/key_table.h"

static int tally_all(struct tally *tally, struct trace *trace)
{
	u64 keys[KEY_BATCH];
	ssize_t got;

	while ((got = trace_read(trace, keys, KEY_BATCH)) > 0) {
		if (tally->add(tally, keys, got))
			return -1;
	}
	return got ? -1 : 0;
}

static struct subject *describe(struct profile *profile,
				const struct trace_facts *facts)
{
	struct subject *subject;

	profile_init(profile, SOURCE_TRACE, facts->unit_bytes ?: 1);
	profile->from_trace_file = true;
	profile->objects = !facts->unit_bytes;
	subject = profile_add_subject(profile, SUBJECT_TRACE,
				      basename(facts->name));
	subject->method = xstrdup(facts->format);
	subject->seconds = facts->seconds;
	subject->counts[CACHEFIT_READS] = facts->references - facts->writes;
	subject->counts[CACHEFIT_WRITES] = facts->writes;
	if (facts->caveat)
		*append(subject->notes, subject->nr_notes) =
			xstrdup(facts->caveat);
	return subject;
}

static int import_source(struct profile *profile, struct source *source,
			 char *const *more_paths,
			 const struct trace_options *options, struct diag *diag)
{
	struct trace *trace = trace_open_source(source, more_paths, options);
	struct tally *tally;
	int err;

	if (!trace)
		return -1;
	tally = options->max_keys || (options->rate && options->rate < 1) ?
			sampled_tally_new(options, diag) :
			exact_tally_new(trace_facts(trace)->name, diag);
	err = tally_all(tally, trace);
	tally->finish(tally,
		      err ? NULL : describe(profile, trace_facts(trace)));
	if (!err && !profile->subjects->reuse.samples)
		err = fail(
			diag,
			"%s: none of its keys was sampled: give a higher --sample",
			trace_facts(trace)->name);
	trace_close(trace);
	return err;
}

int profile_import(struct profile *profile, char *const *paths,
		   const struct trace_options *options, struct diag *diag)
{
	*profile = (struct profile){};
	return import_source(profile, source_open(*paths, diag), paths + 1,
			     options, diag);
}

/* NULL after an error. */
static char *read_text(struct source *source)
{
	size_t length = 0, room = 0;
	autofree char *bytes = NULL;

	while (source_left(source)) {
		size_t more = source_left(source);

		if (length + more > PROFILE_MAX_BYTES) {
			report_error(
				source->diag,
				"%s: too large: a profile is at most %u MiB",
				source->name, PROFILE_MAX_BYTES >> 20);
			return NULL;
		}
		if (length + more > room) {
			room = 2 * room ?: SOURCE_WINDOW;
			bytes = xreallocarray(bytes, room + 1, 1);
		}
		*(char *)mempcpy(bytes + length, source->at, more) = '\0';
		length += more;
		source->at += more;
		if (source_fill(source))
			return NULL;
	}
	return file_decode_text(source->name, "profile", bytes, length,
				source->diag);
}

int profile_apply_options(struct profile *profile, const char *name,
			  const struct trace_options *options,
			  struct diag *diag)
{
	u64 unit = options->unit_bytes;

	if (profile->objects && unit && unit != TRACE_UNIT_OBJECT) {
		profile->objects = false;
		profile->unit_bytes = unit;
	}
	if (unit && unit != (profile->objects ? TRACE_UNIT_OBJECT :
						profile->unit_bytes))
		return fail(
			diag,
			"%s is a profile in units of %llu bytes, which --unit cannot change",
			name, profile->unit_bytes);
	if (options->format || options->columns || options->sector_bytes ||
	    options->rate || options->max_keys)
		inform(diag,
		       "%s is a profile, so the options for traces do not apply to it.",
		       name);
	return 0;
}

static int read_json(struct profile *profile, struct source *source,
		     const struct trace_options *options,
		     struct window_sink *sink)
{
	autofree char *text = NULL;

	if (source_holds_windows(source))
		return window_file_read(source, sink);
	text = read_text(source);
	if (!text || profile_parse(profile, source->name, text, source->diag))
		return -1;
	return profile_apply_options(profile, source->name, options,
				     source->diag);
}

int profile_open_windows(struct profile *profile, const char *path,
			 const struct trace_options *options,
			 struct window_sink *sink)
{
	struct source *source = source_open(path, sink->diag);
	int err;

	*profile = (struct profile){};
	if (!source || !source_holds_json(source))
		return import_source(profile, source, NULL, options,
				     sink->diag);
	err = encoding_decode(&source, sink->diag) ?:
		      read_json(profile, source, options, sink);
	source_close(source);
	return err;
}

struct adder {
	struct window_sink sink;
	struct window_sum sum;
	const char *name;
};

static int add_window(struct window_sink *sink, const struct window *window,
		      struct profile *part)
{
	struct adder *adder = (struct adder *)sink;

	return window_sum_add(&adder->sum, part, adder->name, sink->diag);
}

int profile_open(struct profile *profile, const char *path,
		 const struct trace_options *options, struct diag *diag)
{
	struct adder adder = { .sink = { add_window, diag },
			       .name = file_display_name(path) };
	int err = profile_open_windows(profile, path, options, &adder.sink);

	if (!adder.sum.profile.subjects)
		return err;
	window_sum_finish(&adder.sum, profile, diag);
	return err ?: profile_apply_options(profile, adder.name, options, diag);
}
