/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_APPLY_TREE_H
#define CACHEFIT_APPLY_TREE_H

/* The files of the tree that an undo log has locked, named from its root. */

#include "apply/undo_log.h"

/* These report nothing, and leave the cause in errno. */
char *tree_read(const struct undo_log *log, const char *file);
/* One write(). @flags is O_TRUNC or O_APPEND; O_CREAT is for a plain tree. */
int tree_write(const struct undo_log *log, const char *file, const char *text,
	       int flags);

bool tree_has(const struct undo_log *log, const char *file);
bool tree_has_folder(const struct undo_log *log, const char *path);
/* The folders in one, by name, ending with NULL. */
char **tree_folders(const struct undo_log *log, const char *folder);
void free_names(char **names);

#endif
