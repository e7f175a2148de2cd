/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_VERSION_H
#define CACHEFIT_VERSION_H

/* The Makefile reads this line, and debian/changelog must agree with it. */
#define CACHEFIT_VERSION "0.3.0"

#endif
