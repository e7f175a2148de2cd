// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "util/diag.h"
#include "util/text.h"

void diag_send(struct diag *diag, enum message_kind kind, const char *format,
	       ...)
{
	autofree char *raw = format_arguments(format);
	autofree char *text = text_printable(raw);

	if (diag->listener)
		diag->listener(kind, text);
}

void warn(struct diag *diag, enum severity severity, const char *code,
	  const char *format, ...)
{
	const char *subject = diag->subject ?: "";
	autofree char *said = format_arguments(format);
	autofree char *raw =
		xasprintf("%s%s%s", subject, *subject ? ": " : "", said);
	autofree char *text = text_printable(raw);

	if (json_object_get(diag->seen, text))
		return;
	diag->seen = diag->seen ?: json_object();
	json_object_set_new(diag->seen, text, json_true());
	*append(diag->warnings, diag->nr_warnings) =
		(struct warning){ severity, code,
				  *subject ? text_printable(subject) : NULL,
				  xstrdup(text) };
	diag_send(diag, MESSAGE_WARNING, "%s", text);
}

void diag_forward(struct diag *diag, const struct diag *from)
{
	size_t i;

	for (i = 0; i < from->nr_warnings; i++)
		warn(diag, from->warnings[i].severity, from->warnings[i].code,
		     "%s", from->warnings[i].text);
}

void diag_free(struct diag *diag)
{
	while (diag->nr_warnings--) {
		free(diag->warnings[diag->nr_warnings].subject);
		free(diag->warnings[diag->nr_warnings].text);
	}
	free(diag->warnings);
	json_decref(diag->seen);
	*diag = (struct diag){ .listener = diag->listener };
}
