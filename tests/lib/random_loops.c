// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdarg.h>

#include "lib/random.h"
#include "lib/random_loops.h"
#include "util/alloc.h"
#include "util/diag.h"

#define NR_ARRAYS 3
#define DEEPEST 3
#define MOST_REFERENCES 8

static const char *const types[] = { "char",  "short",	"int",
				     "float", "double", "long double" };

struct writer {
	struct loop_files *files;
	struct random random;
	int size;
	unsigned int first_reference;
	const char *type[NR_ARRAYS];
	int rank[NR_ARRAYS];
};

static int below(struct writer *writer, int limit)
{
	return (int)random_below(&writer->random, limit);
}

static void printf_like(2) both(struct writer *writer, const char *format, ...)
{
	autofree char *text = NULL;
	va_list args;

	va_start(args, format);
	text = xvasprintf(format, args);
	va_end(args);
	fputs(text, writer->files->kernel);
	fputs(text, writer->files->traced);
}

/* Mostly as plain as real subscripts are. It may be negative. */
static char *expression(struct writer *writer, int depth)
{
	int offset = below(writer, 3) ? 0 : below(writer, 5) - 2;
	int a = below(writer, depth), b = below(writer, depth);
	int factor = 2 + below(writer, 3);

	switch (depth ? below(writer, 24) : 0) {
	case 0:
		return xasprintf("%d", below(writer, writer->size));
	case 1:
		return xasprintf("i%d + i%d + %d", a, b, offset);
	case 2:
		return xasprintf("i%d - i%d + %d", a, b, offset);
	case 3:
		return xasprintf("%d - i%d", writer->size, a);
	case 4:
		return xasprintf("%d * i%d + %d", factor, a, offset);
	case 5:
		return xasprintf("(i%d - 3) / %d", a, factor);
	case 6:
		return xasprintf("(i%d + %d) %% %d", a, offset, factor);
	case 7:
		return xasprintf("MIN(i%d, %d)", a, writer->size / 2);
	default:
		return xasprintf("i%d + %d", a, offset);
	}
}

struct element {
	int array;
	char *subscript[3];
};

static struct element write_element(struct writer *writer, int depth)
{
	struct element element = { .array = below(writer, NR_ARRAYS) };
	int rank = writer->rank[element.array], i;

	fprintf(writer->files->kernel, "a%d", element.array);
	for (i = 0; i < 3; i++) {
		element.subscript[i] = i < 3 - rank ? xstrdup("0") :
						      expression(writer, depth);
		if (i >= 3 - rank)
			fprintf(writer->files->kernel, "[%s]",
				element.subscript[i]);
	}
	return element;
}

static void trace(struct writer *writer, const struct element *element)
{
	fprintf(writer->files->traced,
		"touch(%u, %d, %s, %s, (%s) * (int)sizeof(%s));\n",
		writer->files->nr_references++, element->array,
		element->subscript[0], element->subscript[1],
		element->subscript[2], writer->type[element->array]);
}

static void trace_last(struct writer *writer, struct element element)
{
	size_t i;

	trace(writer, &element);
	for (i = 0; i < ARRAY_SIZE(element.subscript); i++)
		free(element.subscript[i]);
}

static void write_assignment(struct writer *writer, int depth)
{
	struct element target = write_element(writer, depth);
	bool compound = !below(writer, 3);
	int reads = below(writer, 3);

	fputs(compound ? " += 1" : " = 1", writer->files->kernel);
	if (compound)
		trace(writer, &target);
	while (reads--) {
		fputs(" * ", writer->files->kernel);
		trace_last(writer, write_element(writer, depth));
	}
	fputs(";\n", writer->files->kernel);
	trace_last(writer, target);
}

/* NOLINTBEGIN(misc-no-recursion): blocks nest */
static void write_block(struct writer *writer, int depth);

static void write_loop(struct writer *writer, int depth)
{
	int step = below(writer, 5) ? 1 : 2 + below(writer, 3);
	int end = writer->size - below(writer, writer->size / 2);
	autofree char *outer = expression(writer, depth);
	autofree char *low = NULL, *high = NULL;
	int shape = below(writer, 8);

	low = shape == 0 || shape == 1 ? xstrdup(outer) :
	      shape == 2	       ? xasprintf("MAX(%s - 3, 1)", outer) :
					 xasprintf("%d", below(writer, 3) - 1);
	high = shape == 1 ? xasprintf("MIN(%s + 4, %d)", outer, end) :
	       shape == 3 ? xstrdup(outer) :
			    xasprintf("%d", end);
	if (below(writer, 5))
		both(writer, "for (int i%d = %s; i%d < %s; i%d += %d)", depth,
		     low, depth, high, depth, step);
	else
		both(writer, "for (int i%d = %s; i%d >= %s; i%d -= %d)", depth,
		     high, depth, low, depth, step);
	write_block(writer, depth + 1);
}

static void write_branch(struct writer *writer, int depth)
{
	static const char *const tests[] = { "<", ">=", "==", "!=" };
	autofree char *a = expression(writer, depth);
	autofree char *b = expression(writer, depth);

	/* The sum keeps a branch from being decided by its constants alone. */
	both(writer, "if (0 * i0 + %s %s %s)", a, tests[below(writer, 4)], b);
	write_block(writer, depth);
	if (below(writer, 2)) {
		both(writer, "else");
		write_block(writer, depth);
	}
}

static void write_block(struct writer *writer, int depth)
{
	int count = 1 + below(writer, 2);

	both(writer, " {\n");
	while (count-- && writer->files->nr_references <
				  writer->first_reference + MOST_REFERENCES) {
		if (depth < DEEPEST && below(writer, 4) >= depth)
			write_loop(writer, depth);
		else if (!below(writer, 7))
			write_branch(writer, depth);
		else
			write_assignment(writer, depth);
	}
	both(writer, "}\n");
}
/* NOLINTEND(misc-no-recursion) */

void write_random_loops(struct loop_files *files, u32 seed, unsigned int size)
{
	struct writer writer = { .files = files,
				 .random = random_seeded(seed),
				 .size = (int)size,
				 .first_reference = files->nr_references };
	int i;

	both(&writer,
	     "#define MIN(a, b) ((a) < (b) ? (a) : (b))\n"
	     "#define MAX(a, b) ((a) > (b) ? (a) : (b))\n"
	     "void nest_%u(void) {\n",
	     seed);
	for (i = 0; i < NR_ARRAYS; i++) {
		writer.type[i] = types[below(&writer, ARRAY_SIZE(types))];
		writer.rank[i] = 1 + below(&writer, i + 1);
		fprintf(files->kernel, "%s %.*sa%d;\n", writer.type[i],
			writer.rank[i], "***", i);
	}
	fputs("#pragma scop\n", files->kernel);
	write_block(&writer, 0);
	fputs("#pragma endscop\n", files->kernel);
	both(&writer, "}\n");
}
