/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_UTIL_diag_H
#define CACHEFIT_UTIL_diag_H

/*
 * Errors, warnings and progress, as data for whoever asked for the work. All
 * text is made printable. A diag belongs to one thread at a time.
 */

#include <jansson.h>
#include <stdbool.h>

#include "util/alloc.h"

enum severity {
	SEV_INFO, /* the result stands */
	SEV_WARNING, /* it may be off, or covers less than was asked */
	SEV_CRITICAL, /* do not act on it as it is */
};

/*
 * Documentation/warnings.rst lists each @code, which never changes. @text starts
 * with the name of the @subject, if there is one.
 */
struct warning {
	enum severity severity;
	const char *code;
	char *subject;
	char *text;
};

enum message_kind {
	MESSAGE_ERROR,
	MESSAGE_MISUSE, /* an error in what was asked, not in an input */
	MESSAGE_WARNING,
	MESSAGE_NOTICE,
	MESSAGE_PROGRESS, /* replaces the last; it is empty at the end */
};

/**
 * struct diag - starts as zeros
 * @listener: if set, it gets each message as it comes
 * @subject: if set, the workload that new warnings are about
 * @warnings: each once
 * @nr_warnings: their number
 * @seen: their texts, as keys
 */
struct diag {
	void (*listener)(enum message_kind kind, const char *text);
	const char *subject;
	struct warning *warnings;
	size_t nr_warnings;
	json_t *seen;
};

void diag_send(struct diag *diag, enum message_kind kind, const char *format,
	       ...) printf_like(3);

#define report_error(diag, ...) diag_send(diag, MESSAGE_ERROR, __VA_ARGS__)
#define inform(diag, ...) diag_send(diag, MESSAGE_NOTICE, __VA_ARGS__)
#define progress(diag, ...) diag_send(diag, MESSAGE_PROGRESS, __VA_ARGS__)
#define progress_end(diag) progress(diag, "%s", "")

/* These give -1 for the caller to return. */
#define fail(diag, ...) (report_error(diag, __VA_ARGS__), -1)
#define misuse(diag, ...) (diag_send(diag, MESSAGE_MISUSE, __VA_ARGS__), -1)

void warn(struct diag *diag, enum severity severity, const char *code,
	  const char *format, ...) printf_like(4);

/* Gives @diag the warnings of @from, which have no subject of their own. */
void diag_forward(struct diag *diag, const struct diag *from);
void diag_free(struct diag *diag);

#endif
