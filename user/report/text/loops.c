// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "report/loops.h"
#include "report/printer.h"
#include "util/alloc.h"
#include "util/units.h"

#define TAB_WIDTH 4
#define MAX_SHOWN_BYTES 200

/* Every digit, which a double would not hold. */
static void add_count(struct table *table, u64 count)
{
	char text[32] = {}, *at = text + sizeof(text) - 1;
	unsigned int digits = 0;

	do {
		if (digits && digits % 3 == 0)
			*--at = ',';
		*--at = (char)('0' + count % 10);
		digits++;
		count /= 10;
	} while (count);
	table_add(table, at);
}

/* The letters of a table's columns, with one column for each cache. */
static char *columns_around(const char *before, const struct question *question,
			    const char *after)
{
	char *columns = xasprintf("%s%*s%s", before, (int)question->nr_caches,
				  "", after);

	memset(columns + strlen(before), 'r', question->nr_caches);
	return columns;
}

static void add_count_titles(struct table *table,
			     const struct question *question)
{
	size_t i;

	table_add(table, "Accesses", "Compulsory");
	for (i = 0; i < question->nr_caches; i++)
		table_add(table,
			  format_size((double)question->cache_bytes[i]).text);
}

static void add_source_line(struct table *table,
			    const struct question *question,
			    unsigned int number, const char *line)
{
	char text[MAX_SHOWN_BYTES + TAB_WIDTH + sizeof("...")];
	size_t length = 0, i;

	for (; !strchr("\r\n", *line) && length < MAX_SHOWN_BYTES; line++) {
		do
			text[length++] = (char)(*line == '\t' ? ' ' : *line);
		while (*line == '\t' && length % TAB_WIDTH);
	}
	snprintf(text + length, sizeof("..."), "%s",
		 strchr("\r\n", *line) ? "" : "...");
	for (i = 0; i < question->nr_caches + 2; i++)
		table_add(table, "");
	add_count(table, number);
	table_add(table, text);
}

static void add_reference(struct table *table, const struct analysis *analysis,
			  size_t number)
{
	const struct reference *reference =
		&analysis->program.references[number];
	const struct question *question = analysis->question;
	const struct counts *counts = &analysis->counts;
	autofree char *text = xasprintf("    > %s %.*s",
					reference->write ? "write" : "read ",
					MAX_SHOWN_BYTES, reference->text);
	size_t i;

	add_count(table, counts_accesses(counts, number));
	add_count(table, counts_compulsory(counts, number));
	for (i = 0; i < question->nr_caches; i++)
		add_count(table, counts_capacity(counts, number,
						 cache_lines(question, i)));
	table_add(table, "", text);
}

/* A reference that an #include brought in is shown at the region's end. */
static unsigned int shown_at(const struct program *program,
			     const struct reference *reference)
{
	return reference->place.file == program->path ?
		       reference->place.line :
		       program->regions[reference->region].last_line;
}

static const char *next_line(const char *line)
{
	line += strcspn(line, "\r\n");
	line += *line == '\r';
	return line + (*line == '\n');
}

static void print_region(struct printer *out, const struct analysis *analysis,
			 size_t index)
{
	const struct program *program = &analysis->program;
	const struct region *region = &program->regions[index];
	autofree char *columns = columns_around("rr", analysis->question, "rl");
	struct table table = { .columns = columns };
	const char *line = program->source;
	unsigned int number;
	size_t i;

	say(out, "%s() in %s, with the capacity misses of each cache:",
	    region->function, program->path);
	end_paragraph(out, 1);
	add_count_titles(&table, analysis->question);
	table_add(&table, "Line", "");
	for (number = 1; number <= region->last_line;
	     number++, line = next_line(line)) {
		if (number < region->first_line)
			continue;
		add_source_line(&table, analysis->question, number, line);
		for (i = 0; i < program->nr_references; i++)
			if (program->references[i].region == index &&
			    shown_at(program, &program->references[i]) ==
				    number)
				add_reference(&table, analysis, i);
	}
	table_print(out, &table);
	print(out, "\n");
}

static void print_totals(struct printer *out, const struct analysis *analysis)
{
	const struct question *question = analysis->question;
	const struct counts *counts = &analysis->counts;
	u64 accesses = counts_accesses(counts, ALL_REFERENCES);
	u64 compulsory = counts_compulsory(counts, ALL_REFERENCES);
	struct table table = { .columns = "rrrrrr" };
	size_t i;

	table_add(&table, "Cache", "Accesses", "Compulsory", "Capacity",
		  "Misses", "Miss ratio");
	for (i = 0; i < question->nr_caches; i++) {
		u64 capacity = counts_capacity(counts, ALL_REFERENCES,
					       cache_lines(question, i));
		u64 misses = compulsory + capacity;

		table_add(&table,
			  format_size((double)question->cache_bytes[i]).text);
		add_count(&table, accesses);
		add_count(&table, compulsory);
		add_count(&table, capacity);
		add_count(&table, misses);
		table_add(&table, accesses ? format_percent((double)misses /
							    (double)accesses)
						     .text :
					     "");
	}
	table_print(out, &table);
	print(out, "\n");
}

static void print_sweep(struct printer *out, const struct sweep *sweep,
			const struct question *question)
{
	autofree char *columns = columns_around("rrr", question, "l");
	struct table table = { .columns = columns };
	size_t cache, i;

	say(out,
	    "The capacity misses of each cache, by %s. The rest of this report is for %s=%lld.",
	    sweep->name, sweep->name, (long long)sweep->best->value);
	end_paragraph(out, 1);
	table_add(&table, sweep->name);
	add_count_titles(&table, question);
	table_add(&table, "");
	for (i = 0; i < sweep->nr_runs; i++) {
		const struct sweep_result *run = &sweep->runs[i];

		table_add(&table,
			  figure_of("%lld", (long long)run->value).text);
		add_count(&table, run->accesses);
		add_count(&table, run->compulsory);
		for (cache = 0; cache < question->nr_caches; cache++)
			add_count(&table, run->capacity[cache]);
		table_add(&table, run == sweep->best ? "<- best" : "");
	}
	table_print(out, &table);
	print(out, "\n");
}

void loops_text(struct printer *out, const struct analysis *analysis,
		const struct sweep *sweep)
{
	const struct question *question = analysis->question;
	size_t i;

	if (sweep->name)
		print_sweep(out, sweep, question);
	for (i = 0; i < analysis->program.nr_regions; i++)
		print_region(out, analysis, i);
	print_totals(out, analysis);
	say(out,
	    "Exact for fully associative LRU caches with %llu-byte lines, by %s.",
	    question->line_bytes,
	    analysis->fallback ? "brute force" : "symbolic counting");
	if (question->check && !analysis->fallback)
		say(out, " Brute force agrees on every reference.");
	if (analysis->program.nr_regions > 1)
		say(out, " Each region starts with empty caches.");
	end_paragraph(out, 0);
}
