// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "model/caveats.h"
#include "model/input.h"
#include "model/lru.h"
#include "profile/streams.h"
#include "util/units.h"

static void drop_peak(struct input *input)
{
	if (!input->peak)
		return;
	curve_free(&input->peak->curve);
	profile_free(&input->peak->profile);
	free(input->peak);
	input->peak = NULL;
}

static void load_peak(struct input *input)
{
	struct input *peak = input->peak;
	size_t i;

	peak->unit_bytes = input->unit_bytes;
	for (i = 0; i < peak->profile.nr_subjects; i++) {
		const struct subject *subject = &peak->profile.subjects[i];

		if (subject->kind == input->subject->kind &&
		    !strcmp(subject->name, input->subject->name))
			peak->subject = subject;
	}
	if (!peak->subject || lru_curve(&peak->curve, peak->subject))
		drop_peak(input);
}

int input_select(struct input *input, const char *cgroup, struct diag *diag)
{
	const char *source = input->source;
	autofree char *title = NULL, *lacking = NULL;

	input->subject = profile_select(&input->profile, cgroup, diag);
	if (!input->subject)
		return -1;
	input->unit_bytes = (double)input->profile.unit_bytes;
	load_peak(input);
	if (!lru_curve(&input->curve, input->subject))
		return 0;

	warn_of_blindness(&input->profile, input->subject, diag);
	title = subject_title(input->subject);
	lacking = list_unmeasured(input->subject, true);
	if (lacking)
		return fail(
			diag,
			"%s: %s was not measured for %s, so there is no curve",
			source, lacking, title);
	if (input->profile.source != SOURCE_PAGE_CACHE)
		return fail(diag,
			    "%s: %s has no references, so there is no curve",
			    source, title);
	if (!input->curve.references)
		return fail(
			diag,
			"%s: %s made no reference to the page cache, so there is no curve",
			source, title);
	return fail(
		diag,
		"%s: none of the %s references of %s was sampled: record for longer, or with a higher --rate",
		source, format_count(input->curve.references).text, title);
}

void input_free(struct input *input)
{
	drop_peak(input);
	free(input->source);
	curve_free(&input->curve);
	profile_free(&input->profile);
}
