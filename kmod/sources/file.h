/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_SOURCES_FILE_H
#define CACHEFIT_SOURCES_FILE_H

#include "hooks.h"

/* Everything that the module listens to. */
extern struct cachefit_hook cachefit_events[];

#endif
