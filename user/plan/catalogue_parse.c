// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <strings.h>

#include "plan/catalogue.h"
#include "util/alloc.h"
#include "util/csv_number.h"
#include "util/csv_read.h"
#include "util/diag.h"
#include "util/units.h"

#define ABSENT SIZE_MAX
#define MAX_PIECES 1e12
#define ANY_CURRENCY UINT32_MAX

enum column {
	NAME,
	PRICE,
	CAPACITY,
	LATENCY,
	NR_REQUIRED,
	BANDWIDTH = NR_REQUIRED,
	MAX,
	OWNED,
	NR_COLUMNS
};

static const char *const titles[NR_COLUMNS] = {
	"name", "price", "capacity", "latency", "bandwidth", "max", "owned"
};

/**
 * struct parser - the state of reading one file
 * @path: for messages
 * @csv: the file's cells
 * @header: the row with the titles
 * @where: each column's place in a row
 * @units: from titles like "latency (ms)", for cells that have none
 * @mark: the decimal mark, or 0 if the file does not show it
 * @currency: the first that a price named
 * @currencies: those that the title and the prices so far may all mean
 * @diag: where its errors go
 */
struct parser {
	const char *path;
	struct csv_file csv;
	const struct csv_row *header;
	size_t where[NR_COLUMNS];
	char units[NR_COLUMNS][16];
	char mark;
	char currency[32];
	u32 currencies;
	struct diag *diag;
};

static enum column column_titled(const char *cell)
{
	enum column column;

	for (column = NAME; column < NR_COLUMNS; column++) {
		size_t length = strlen(titles[column]);

		if (strncasecmp(cell, titles[column], length) != 0)
			continue;
		if (strchr("([", cell[length + strspn(cell + length, " ")]))
			break;
	}
	return column;
}

static size_t required_titles(const struct csv_row *row)
{
	size_t i, count = 0;

	for (i = 0; i < row->nr_cells; i++)
		count += column_titled(row->cells[i]) < NR_REQUIRED;
	return count;
}

/* Titles may stand above the table. The header also shows the delimiter. */
static int find_header(struct parser *parser, const char *text)
{
	const char *delimiter;
	size_t i, most = 1;

	for (delimiter = ",;\t|"; *delimiter; delimiter++) {
		const struct csv_row *header = NULL;
		struct csv_file csv;

		csv_read(&csv, text, *delimiter);
		for (i = 0; i < csv.nr_rows; i++) {
			if (required_titles(&csv.rows[i]) > most) {
				header = &csv.rows[i];
				most = required_titles(header);
			}
		}
		csv_file_free(header ? &parser->csv : &csv);
		if (header) {
			parser->csv = csv;
			parser->header = header;
		}
	}
	if (!parser->header)
		return fail(
			parser->diag,
			"%s:1: no row has the titles name, price, capacity and latency",
			parser->path);
	if (parser->csv.bad_line)
		return fail(parser->diag,
			    "%s:%u: a quotation mark is never closed",
			    parser->path, parser->csv.bad_line);
	return 0;
}

/* As in "price ($/GB)" or "owned (GB)", where pieces are meant. */
static int check_per_piece(const struct parser *parser, enum column column)
{
	const char *unit = parser->units[column];
	const char *word = unit + strlen(unit);
	autofree char *size = NULL;
	double bytes;

	while (word > unit && isalpha((unsigned char)word[-1]))
		word--;
	size = xasprintf("1%s", word);
	if (parse_size(size, 0, &bytes))
		return 0;
	return fail(parser->diag, "%s:%u: '%s' cannot be in '%s': %s",
		    parser->path, parser->header->line, titles[column], unit,
		    column == PRICE ? "give the price of one piece" :
				      "give a number of pieces");
}

static int read_header(struct parser *parser)
{
	const struct csv_row *header = parser->header;
	enum column column;
	size_t i;

	for (column = NAME; column < NR_COLUMNS; column++)
		parser->where[column] = ABSENT;
	for (i = 0; i < header->nr_cells; i++) {
		const char *title = header->cells[i];

		column = column_titled(title);
		if (column == NR_COLUMNS) {
			if (*title)
				warn(parser->diag, SEV_WARNING, "column-unused",
				     "%s:%u: the column '%s' is not used",
				     parser->path, header->line, title);
			continue;
		}
		if (parser->where[column] != ABSENT)
			return fail(parser->diag,
				    "%s:%u: two columns are titled '%s'",
				    parser->path, header->line, titles[column]);
		parser->where[column] = i;
		sscanf(title, "%*[^([]%*c%15[^])]", parser->units[column]);
	}
	for (column = NAME; column < NR_REQUIRED; column++) {
		if (parser->where[column] == ABSENT)
			return fail(parser->diag,
				    "%s:%u: there is no column '%s'",
				    parser->path, header->line, titles[column]);
	}
	if (check_per_piece(parser, PRICE) || check_per_piece(parser, MAX))
		return -1;
	return check_per_piece(parser, OWNED);
}

static const struct csv_row *end_of_rows(const struct parser *parser)
{
	return parser->csv.rows + parser->csv.nr_rows;
}

/* A bit for each currency that @text may mean; all if it is empty. */
static u32 currencies_spelled(const char *text)
{
	static const char *const spellings[][3] = {
		{ "USD", "$", "US$" },	{ "CAD", "$", "C$" },
		{ "AUD", "$", "A$" },	{ "BRL", "R$" },
		{ "EUR", "\u20ac" },	{ "GBP", "\u00a3" },
		{ "JPY", "\u00a5" },	{ "CNY", "\u00a5" },
		{ "INR", "\u20b9" },	{ "KRW", "\u20a9" },
		{ "PLN", "z\u0142" },	{ "CHF" },
		{ "SEK", "kr", "kr." }, { "NOK", "kr", "kr." },
		{ "DKK", "kr", "kr." },
	};
	u32 currencies = 0;
	size_t i, j;

	for (i = 0; i < ARRAY_SIZE(spellings); i++) {
		for (j = 0; j < ARRAY_SIZE(*spellings); j++) {
			if (spellings[i][j] &&
			    !strcasecmp(text, spellings[i][j]))
				currencies |= 1U << i;
		}
	}
	return *text ? currencies : ANY_CURRENCY;
}

static const char *read_price(struct parser *parser,
			      const struct csv_number *number, double *price)
{
	autofree char *currency =
		xasprintf("%s%s", number->currency, number->unit);

	if (!currencies_spelled(currency))
		return "expected a number, with at most a currency sign";
	parser->currencies &= currencies_spelled(currency);
	if (!parser->currencies)
		return "an earlier price, or the title, is in another currency";
	if (!*parser->currency)
		snprintf(parser->currency, sizeof(parser->currency), "%s",
			 currency);
	return parse_number(number->digits, price);
}

static const char *read_bandwidth(char *text, double *bandwidth)
{
	char *per = strrchr(text, '/');

	if (!per || strcasecmp(per, "/s") != 0)
		return "expected bytes per second, such as 500MB/s";
	if (per - text > 1 && per[-1] == 'b' && isupper((unsigned char)per[-2]))
		return "that is bits per second: give bytes, such as 500MB/s";
	*per = '\0';
	return parse_size(text, 0, bandwidth);
}

static const char *read_pieces(const char *text, double *pieces)
{
	const char *why = parse_number(text, pieces);

	if (!why && (*pieces != floor(*pieces) || *pieces > MAX_PIECES))
		return "expected a whole number of pieces";
	return why;
}

static const char *read_value(struct parser *parser, enum column column,
			      const char *cell, double *value)
{
	autofree char *text = NULL;
	struct csv_number number;
	const char *why;

	if (!*cell)
		return column < NR_REQUIRED ? "it is empty" : NULL;
	why = csv_read_number(cell, parser->mark, &number);
	if (why)
		return why;
	if (column == PRICE)
		return read_price(parser, &number, value);
	if (column == MAX || column == OWNED)
		parser->units[column][0] = '\0';

	text = xasprintf("%s%s%s", number.currency, number.digits,
			 *number.unit ? number.unit : parser->units[column]);
	switch (column) {
	case CAPACITY:
		why = parse_size(text, 0, value);
		return why ?: *value < 1 ? "it must be at least a byte" : NULL;
	case LATENCY:
		why = parse_time(text, 0, value);
		break;
	case BANDWIDTH:
		why = read_bandwidth(text, value);
		break;
	default:
		return read_pieces(text, value);
	}
	return why ?: *value <= 0 ? "it must be above zero" : NULL;
}

static int read_device(struct parser *parser, const struct csv_row *row,
		       struct device *device)
{
	double *const values[NR_COLUMNS] = {
		[PRICE] = &device->price,
		[CAPACITY] = &device->bytes,
		[LATENCY] = &device->latency_s,
		[BANDWIDTH] = &device->bandwidth,
		[MAX] = &device->max,
		[OWNED] = &device->owned,
	};
	enum column column;

	*device = (struct device){
		.name = xstrdup(csv_cell(row, parser->where[NAME])),
		.bandwidth = INFINITY,
		.max = INFINITY,
		.line = row->line,
	};
	if (row->nr_cells > parser->header->nr_cells)
		return fail(
			parser->diag,
			"%s:%u: %zu cells under %zu titles: put quotes around a value that holds a '%c'",
			parser->path, row->line, row->nr_cells,
			parser->header->nr_cells, parser->csv.delimiter);
	if (!*device->name)
		return fail(parser->diag, "%s:%u: the name is empty",
			    parser->path, row->line);

	for (column = PRICE; column < NR_COLUMNS; column++) {
		const char *cell = csv_cell(row, parser->where[column]);
		const char *why =
			read_value(parser, column, cell, values[column]);

		if (why)
			return fail(parser->diag, "%s:%u: %s '%s': %s",
				    parser->path, row->line, titles[column],
				    cell, why);
	}
	device->bytes = round(device->bytes);
	if (device->owned > device->max)
		return fail(parser->diag,
			    "%s:%u: more pieces are owned than fit",
			    parser->path, row->line);
	if (device->owned * device->bytes > MAX_BYTES)
		return fail(parser->diag,
			    "%s:%u: what is owned is over 1024 PiB",
			    parser->path, row->line);
	return 0;
}

static int check_against_earlier(const struct parser *parser,
				 const struct catalogue *catalogue,
				 const struct device *device)
{
	const struct device *other;

	for (other = catalogue->devices; other < device; other++) {
		if (!strcasecmp(other->name, device->name))
			return fail(parser->diag,
				    "%s:%u: '%s' is on line %u too",
				    parser->path, device->line, device->name,
				    other->line);
	}
	return 0;
}

static int read_devices(struct parser *parser, struct catalogue *catalogue)
{
	const struct csv_row *row;

	parser->currencies = currencies_spelled(parser->units[PRICE]);
	if (!parser->currencies) {
		parser->currencies = ANY_CURRENCY;
		warn(parser->diag, SEV_WARNING, "currency-unknown",
		     "%s:%u: '%s' is not known as a currency, so the prices are taken as they stand",
		     parser->path, parser->header->line, parser->units[PRICE]);
	}
	parser->mark = csv_decimal_mark(&parser->csv,
					parser->header + 1 - parser->csv.rows,
					&parser->where[PRICE],
					NR_COLUMNS - PRICE);
	for (row = parser->header + 1; row < end_of_rows(parser); row++) {
		struct device *device;

		if (catalogue->nr_devices == CATALOGUE_MAX_DEVICES)
			return fail(
				parser->diag,
				"%s:%u: a catalogue holds at most %d devices",
				parser->path, row->line, CATALOGUE_MAX_DEVICES);
		device = &catalogue->devices[catalogue->nr_devices++];
		if (read_device(parser, row, device) ||
		    check_against_earlier(parser, catalogue, device))
			return -1;
	}
	if (catalogue->nr_devices < 2)
		return fail(
			parser->diag,
			"%s:%u: a catalogue needs two devices: a cache, and a backing store",
			parser->path, end_of_rows(parser)[-1].line);
	return 0;
}

int catalogue_parse(struct catalogue *catalogue, const char *path,
		    const char *text, struct diag *diag)
{
	struct parser parser = { .path = path, .diag = diag };
	int err = find_header(&parser, text) ?: read_header(&parser);

	err = err ?: read_devices(&parser, catalogue);
	memcpy(catalogue->currency, parser.currency, sizeof(parser.currency));
	csv_file_free(&parser.csv);
	return err;
}
