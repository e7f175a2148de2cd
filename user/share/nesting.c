// SPDX-License-Identifier: GPL-2.0-or-later
#include "share/nesting.h"
#include "util/alloc.h"
#include "util/path.h"

#define EXPLAINED 0.9

bool is_cgroup(const struct subject *subject)
{
	return subject->kind == SUBJECT_HOST || subject->kind == SUBJECT_CGROUP;
}

bool subject_includes(const struct subject *outer, const struct subject *inner)
{
	return is_cgroup(outer) && is_cgroup(inner) &&
	       path_is_within(inner->name, outer->name);
}

static const struct subject *busiest(const struct profile *profile,
				     const char *name)
{
	const struct subject *found = NULL;
	size_t i;

	for (i = 0; i < profile->nr_subjects; i++) {
		const struct subject *subject = &profile->subjects[i];

		if (is_cgroup(subject) && !strcmp(subject->name, name) &&
		    (!found ||
		     subject_references(subject) > subject_references(found)))
			found = subject;
	}
	return found;
}

const struct subject *cgroup_subject(const struct profile *profile,
				     const char *path)
{
	autofree char *name =
		cgroup_canonical_name(path, profile->cgroup_mount);

	return busiest(profile, name);
}

struct node {
	const struct subject *subject; /* NULL if it takes no part */
	struct node *parent;
	double in_children;
};

static bool takes_part(const struct profile *profile,
		       const struct subject *subject)
{
	if (!subject_references(subject) ||
	    (!subject->reuse.samples && !subject->nr_points))
		return false;
	return !is_cgroup(subject) ||
	       busiest(profile, subject->name) == subject;
}

static void find_parent(struct node *nodes, size_t count, struct node *child)
{
	size_t i;

	for (i = 0; i < count; i++) {
		struct node *node = &nodes[i];

		if (node != child && node->subject &&
		    subject_includes(node->subject, child->subject) &&
		    (!child->parent ||
		     subject_includes(child->parent->subject, node->subject)))
			child->parent = node;
	}
	if (child->parent)
		child->parent->in_children +=
			subject_references(child->subject);
}

/* The host can be given no limit, so its children always stand for it. */
static bool gives_way(const struct node *node)
{
	if (node->subject->kind == SUBJECT_HOST)
		return node->in_children > 0;
	return node->in_children >=
	       EXPLAINED * subject_references(node->subject);
}

bool *choose_subjects(const struct profile *profile)
{
	size_t count = profile->nr_subjects, i;
	autofree struct node *nodes = xcalloc(count + 1, sizeof(*nodes));
	bool *chosen = xcalloc(count + 1, sizeof(*chosen));
	const struct node *above;

	for (i = 0; i < count; i++) {
		if (takes_part(profile, &profile->subjects[i]))
			nodes[i].subject = &profile->subjects[i];
	}
	for (i = 0; i < count; i++) {
		if (nodes[i].subject)
			find_parent(nodes, count, &nodes[i]);
	}
	for (i = 0; i < count; i++) {
		chosen[i] = nodes[i].subject && !gives_way(&nodes[i]);
		for (above = nodes[i].parent; above; above = above->parent)
			chosen[i] &= gives_way(above);
	}
	return chosen;
}
