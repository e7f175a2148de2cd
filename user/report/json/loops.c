// SPDX-License-Identifier: GPL-2.0-or-later
#include "report/loops.h"
#include "util/json.h"

static json_t *cache_json(u64 bytes, u64 compulsory, u64 capacity)
{
	return json_pack("{sososo}", "bytes", json_count(bytes),
			 "capacity_misses", json_count(capacity), "misses",
			 json_count(compulsory + capacity));
}

/* The sums over the references from @first to before @end. */
static void put_counts(json_t *object, const struct analysis *analysis,
		       size_t first, size_t end)
{
	const struct question *question = analysis->question;
	const struct counts *counts = &analysis->counts;
	u64 accesses = 0, compulsory = 0;
	json_t *caches = json_array();
	size_t cache, i;

	for (i = first; i < end; i++) {
		accesses += counts_accesses(counts, i);
		compulsory += counts_compulsory(counts, i);
	}
	for (cache = 0; cache < question->nr_caches; cache++) {
		u64 capacity = 0;

		for (i = first; i < end; i++)
			capacity += counts_capacity(
				counts, i, cache_lines(question, cache));
		json_add(caches, cache_json(question->cache_bytes[cache],
					    compulsory, capacity));
	}
	put_count(object, "accesses", accesses);
	put_count(object, "compulsory", compulsory);
	json_put(object, "caches", caches);
}

static void add_references(json_t *list, const struct analysis *analysis)
{
	size_t i;

	for (i = 0; i < analysis->program.nr_references; i++) {
		const struct reference *reference =
			&analysis->program.references[i];
		json_t *entry = add_object(list);

		put_text(entry, "text", reference->text);
		put_text(entry, "array", reference->name);
		put_text(entry, "kind", reference->write ? "write" : "read");
		put_count(entry, "line", reference->place.line);
		put_count(entry, "column", reference->place.column);
		put_count(entry, "region", reference->region);
		put_counts(entry, analysis, i, i + 1);
	}
}

static void add_regions(json_t *list, const struct analysis *analysis)
{
	const struct program *program = &analysis->program;
	size_t first = 0, end = 0, i;

	for (i = 0; i < program->nr_regions; i++, first = end) {
		const struct region *region = &program->regions[i];
		json_t *entry = add_object(list);

		while (end < program->nr_references &&
		       program->references[end].region == i)
			end++;
		put_text(entry, "function", region->function);
		put_count(entry, "first_line", region->first_line);
		put_count(entry, "last_line", region->last_line);
		put_counts(entry, analysis, first, end);
	}
}

static void put_method(json_t *object, bool fell_back)
{
	put_text(object, "method", fell_back ? "brute-force" : "symbolic");
}

static void add_runs(json_t *list, const struct sweep *sweep,
		     const struct question *question)
{
	size_t cache, i;

	for (i = 0; i < sweep->nr_runs; i++) {
		const struct sweep_result *run = &sweep->runs[i];
		json_t *entry = add_object(list), *caches = json_array();

		for (cache = 0; cache < question->nr_caches; cache++)
			json_add(caches,
				 cache_json(question->cache_bytes[cache],
					    run->compulsory,
					    run->capacity[cache]));
		json_put(entry, "value", json_integer(run->value));
		put_flag(entry, "best", run == sweep->best);
		put_method(entry, run->fell_back);
		put_count(entry, "accesses", run->accesses);
		put_count(entry, "compulsory", run->compulsory);
		json_put(entry, "caches", caches);
	}
}

json_t *loops_json(const struct analysis *analysis, const struct sweep *sweep)
{
	const struct question *question = analysis->question;
	json_t *result = json_object();

	put_text(result, "file", analysis->program.path);
	put_count(result, "line_bytes", question->line_bytes);
	put_method(result, analysis->fallback);
	put_count(result, "operations", analysis->operations);
	put_flag(result, "checked", question->check && !analysis->fallback);
	put_counts(result, analysis, 0, analysis->program.nr_references);
	add_regions(put_list(result, "regions"), analysis);
	add_references(put_list(result, "references"), analysis);
	if (sweep->name) {
		put_text(result, "swept", sweep->name);
		json_put(result, "best_value",
			 json_integer(sweep->best->value));
		add_runs(put_list(result, "sweep"), sweep, question);
	}
	return result;
}
