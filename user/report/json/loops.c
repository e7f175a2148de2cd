// SPDX-License-Identifier: GPL-2.0-or-later
#include "report/loops.h"
#include "util/json.h"

static json_t *whole(u64 count)
{
	return json_integer((json_int_t)count);
}

static json_t *cache_json(u64 bytes, u64 compulsory, u64 capacity)
{
	return json_pack("{sososo}", "bytes", whole(bytes), "capacity_misses",
			 whole(capacity), "misses",
			 whole(compulsory + capacity));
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
		json_array_append_new(caches,
				      cache_json(question->cache_bytes[cache],
						 compulsory, capacity));
	}
	json_put(object, "accesses", whole(accesses));
	json_put(object, "compulsory", whole(compulsory));
	json_put(object, "caches", caches);
}

static json_t *references_json(const struct analysis *analysis)
{
	json_t *list = json_array();
	size_t i;

	for (i = 0; i < analysis->program.nr_references; i++) {
		const struct reference *reference =
			&analysis->program.references[i];
		json_t *entry = json_object();

		json_put(entry, "text", json_text(reference->text));
		json_put(entry, "array", json_text(reference->name));
		json_put(entry, "kind",
			 json_string(reference->write ? "write" : "read"));
		json_put(entry, "line", whole(reference->place.line));
		json_put(entry, "column", whole(reference->place.column));
		json_put(entry, "region", whole(reference->region));
		put_counts(entry, analysis, i, i + 1);
		json_array_append_new(list, entry);
	}
	return list;
}

static json_t *regions_json(const struct analysis *analysis)
{
	const struct program *program = &analysis->program;
	size_t first = 0, end = 0, i;
	json_t *list = json_array();

	for (i = 0; i < program->nr_regions; i++, first = end) {
		const struct region *region = &program->regions[i];
		json_t *entry = json_object();

		while (end < program->nr_references &&
		       program->references[end].region == i)
			end++;
		json_put(entry, "function", json_text(region->function));
		json_put(entry, "first_line", whole(region->first_line));
		json_put(entry, "last_line", whole(region->last_line));
		put_counts(entry, analysis, first, end);
		json_array_append_new(list, entry);
	}
	return list;
}

static json_t *method_json(bool fell_back)
{
	return json_string(fell_back ? "brute-force" : "symbolic");
}

static json_t *sweep_json(const struct sweep *sweep,
			  const struct question *question)
{
	json_t *list = json_array();
	size_t cache, i;

	for (i = 0; i < sweep->nr_runs; i++) {
		const struct sweep_result *run = &sweep->runs[i];
		json_t *entry = json_object(), *caches = json_array();

		for (cache = 0; cache < question->nr_caches; cache++)
			json_array_append_new(
				caches, cache_json(question->cache_bytes[cache],
						   run->compulsory,
						   run->capacity[cache]));
		json_put(entry, "value", json_integer(run->value));
		json_put(entry, "best", json_boolean(run == sweep->best));
		json_put(entry, "method", method_json(run->fell_back));
		json_put(entry, "accesses", whole(run->accesses));
		json_put(entry, "compulsory", whole(run->compulsory));
		json_put(entry, "caches", caches);
		json_array_append_new(list, entry);
	}
	return list;
}

json_t *loops_json(const struct analysis *analysis, const struct sweep *sweep)
{
	const struct question *question = analysis->question;
	json_t *result = json_object();

	json_put(result, "file", json_text(analysis->program.path));
	json_put(result, "line_bytes", whole(question->line_bytes));
	json_put(result, "method", method_json(analysis->fallback));
	json_put(result, "operations", whole(analysis->operations));
	json_put(result, "checked",
		 json_boolean(question->check && !analysis->fallback));
	put_counts(result, analysis, 0, analysis->program.nr_references);
	json_put(result, "regions", regions_json(analysis));
	json_put(result, "references", references_json(analysis));
	if (sweep->name) {
		json_put(result, "swept", json_text(sweep->name));
		json_put(result, "best_value",
			 json_integer(sweep->best->value));
		json_put(result, "sweep", sweep_json(sweep, question));
	}
	return result;
}
