// SPDX-License-Identifier: GPL-2.0-or-later
#include <gsl/gsl_errno.h>
#include <stdlib.h>

#include "model/numerics.h"
#include "util/alloc.h"
#include "util/message.h"

/* GSL's own handler dumps core. With none, a failed search would give a number. */
static void stop(const char *reason, const char *file, int line, int error)
{
	if (error == GSL_ENOMEM)
		out_of_memory();
	print_error("a model could not be solved: %s", reason);
	exit(EXIT_FAILURE);
}

void numerics_init(void)
{
	gsl_set_error_handler(stop);
}
