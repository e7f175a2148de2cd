/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CACHEFIT_UTIL_PARAGRAPH_H
#define CACHEFIT_UTIL_PARAGRAPH_H

/* Prose for the terminal: gathered in parts, then wrapped. */

#include "util/message.h"

void say(const char *format, ...) printf_like(1);
/* Prints what was said, made printable, and then @blank_lines. */
void end_paragraph(int blank_lines);

#endif
