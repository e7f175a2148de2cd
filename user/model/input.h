/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_MODEL_INPUT_H
#define CACHEFIT_MODEL_INPUT_H

#include "model/curve.h"
#include "profile/window.h"

/*
 * One subject of a profile, a trace, a fleet or the live host, and its LRU curve.
 * @source names that in messages. If it is a sum of windows, @peak is the same
 * for @peak_window alone.
 */
struct input {
	char *source;
	struct profile profile;
	const struct subject *subject;
	struct curve curve;
	double unit_bytes;
	struct input *peak;
	struct window peak_window;
};

/* With the profiles read, chooses the subject. It fails if that has no curve. */
int input_select(struct input *input, const char *cgroup, struct diag *diag);
void input_free(struct input *input);

#endif
