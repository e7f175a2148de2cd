/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_INTERFACE_H
#define CACHEFIT_INTERFACE_H

/* The module's files, described under Documentation/ABI. */

int cachefit_sysfs_init(void);
void cachefit_sysfs_exit(void);
int cachefit_debugfs_init(void);
void cachefit_debugfs_exit(void);

#endif
