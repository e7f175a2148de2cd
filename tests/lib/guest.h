/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_LIB_GUEST_H
#define CACHEFIT_LIB_GUEST_H

/* What tests and benchmarks do inside a guest. Failures end the program. */

#include "collect/module.h"
#include "lib/shell.h"

#define CGROUPS "/sys/fs/cgroup"
#define DEBUGFS "/sys/kernel/debug/cachefit"
#define PAGE 4096L
#define PAGES_PER_MIB 256L
#define EVERY_PAGE_PPB 1000000000

/* Refuses to go on anywhere but in a guest of tests/vm/run. */
void require_guest(void);

/* Unloads any module that is there first. */
void load_module(const char *parameters);
void unload_module(void);
/* The bare system calls. Each returns 0 or an errno. */
int insert_module(const char *parameters);
int remove_module(void);
/* All of vmalloc and the per-CPU areas; and the module's part of vmalloc. */
double kernel_memory_kib(void);
double module_memory_kib(void);
void set_control(const char *name, u64 value);
u64 get_control(const char *name);

/* Cgroups are named as in a profile: "/a/b". */
void make_cgroup(const char *name);
void remove_cgroup(const char *name);
/* These wait, since workers release cgroups and the module's slots for them. */
bool followed_falls_to(u64 count);
bool dying_cgroups_vanish(const char *parent);
void set_memory_max(const char *name, u64 bytes);
u64 memory_stat(const char *name, const char *key);
/* First maps all of this program, so that it causes no faults in there. */
void enter_cgroup(const char *name);

/* What the module shows now; all zeroes if nothing. Good until the next call. */
const struct subject *shown(const char *cgroup);

/* Returns a descriptor of a new file, written out and not in the cache. */
int make_file(const char *path, long pages);
void evict(int fd);
void read_pages(int fd, long first, long count);
/* Reads each page in turn, with readahead off. */
void read_stream(int fd, const u32 *stream, size_t length);
/* Pages that devices have read for this process. */
u64 device_reads(void);

#endif
