/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_MODEL_NUMERICS_H
#define CACHEFIT_MODEL_NUMERICS_H

/* An error in GSL then ends the program with a message and status 1. */
void numerics_init(void);

#endif
