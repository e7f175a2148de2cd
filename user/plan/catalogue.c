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
#include "util/file.h"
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

/* Illustrative. RAM's latency is that of a read from the page cache. */
static const char built_in[] = "name,price,capacity,latency,bandwidth,max\n"
			       "RAM,80,16GiB,1us,,32\n"
			       "NVMe SSD,110,1TB,80us,3GB/s,4\n"
			       "SATA SSD,80,1TB,200us,500MB/s,8\n"
			       "Disk,180,8TB,8ms,200MB/s,\n";

/**
 * struct parser - the state of reading one file
 * @path: for messages
 * @line: the one being read
 * @catalogue: the result
 * @csv: the file's cells
 * @header: the row with the titles
 * @where: each column's place in a row
 * @units: from titles like "latency (ms)", for cells that have none
 * @mark: the decimal mark, or 0 if the file does not show it
 * @currencies: those that the title and the prices so far may all mean
 * @diag: where its errors go
 */
struct parser {
	const char *path;
	unsigned int line;
	struct catalogue *catalogue;
	struct csv_file csv;
	const struct csv_row *header;
	size_t where[NR_COLUMNS];
	char units[NR_COLUMNS][16];
	char mark;
	u32 currencies;
	struct diag *diag;
};

/* As fail(), with the file and the line in front. */
#define refuse(parser, format, ...)                                            \
	fail((parser)->diag, "%s:%u: " format, (parser)->path, (parser)->line, \
	     ##__VA_ARGS__)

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
	parser->line = parser->csv.bad_line ?: 1;
	if (!parser->header)
		return refuse(
			parser,
			"no row has the titles name, price, capacity and latency");
	if (parser->csv.bad_line)
		return refuse(parser, "a quotation mark is never closed");
	parser->line = parser->header->line;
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
	return refuse(parser, "'%s' cannot be in '%s': %s", titles[column],
		      unit,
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
				     parser->path, parser->line, title);
			continue;
		}
		if (parser->where[column] != ABSENT)
			return refuse(parser, "two columns are titled '%s'",
				      titles[column]);
		parser->where[column] = i;
		sscanf(title, "%*[^([]%*c%15[^])]", parser->units[column]);
	}
	for (column = NAME; column < NR_REQUIRED; column++) {
		if (parser->where[column] == ABSENT)
			return refuse(parser, "there is no column '%s'",
				      titles[column]);
	}
	if (check_per_piece(parser, PRICE) || check_per_piece(parser, MAX))
		return -1;
	return check_per_piece(parser, OWNED);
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
	struct catalogue *catalogue = parser->catalogue;
	autofree char *currency =
		xasprintf("%s%s", number->currency, number->unit);

	if (!currencies_spelled(currency))
		return "expected a number, with at most a currency sign";
	parser->currencies &= currencies_spelled(currency);
	if (!parser->currencies)
		return "an earlier price, or the title, is in another currency";
	if (!*catalogue->currency)
		snprintf(catalogue->currency, sizeof(catalogue->currency), "%s",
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
	const struct device *other = parser->catalogue->devices;
	enum column column;

	*device = (struct device){
		.name = xstrdup(csv_cell(row, parser->where[NAME])),
		.bandwidth = INFINITY,
		.max = INFINITY,
		.line = row->line,
	};
	if (row->nr_cells > parser->header->nr_cells)
		return refuse(
			parser,
			"%zu cells under %zu titles: put quotes around a value that holds a '%c'",
			row->nr_cells, parser->header->nr_cells,
			parser->csv.delimiter);
	if (!*device->name)
		return refuse(parser, "the name is empty");

	for (column = PRICE; column < NR_COLUMNS; column++) {
		const char *cell = csv_cell(row, parser->where[column]);
		const char *why =
			read_value(parser, column, cell, values[column]);

		if (why)
			return refuse(parser, "%s '%s': %s", titles[column],
				      cell, why);
	}
	device->bytes = round(device->bytes);
	if (device->owned > device->max)
		return refuse(parser, "more pieces are owned than fit");
	if (device->owned * device->bytes > MAX_BYTES)
		return refuse(parser, "what is owned is over 1024 PiB");
	for (; other < device; other++) {
		if (!strcasecmp(other->name, device->name))
			return refuse(parser, "'%s' is on line %u too",
				      device->name, other->line);
	}
	return 0;
}

static int read_devices(struct parser *parser)
{
	const struct csv_row *rows = parser->csv.rows,
			     *row = parser->header + 1;
	struct catalogue *catalogue = parser->catalogue;

	parser->currencies = currencies_spelled(parser->units[PRICE]);
	if (!parser->currencies) {
		parser->currencies = ANY_CURRENCY;
		warn(parser->diag, SEV_WARNING, "currency-unknown",
		     "%s:%u: '%s' is not known as a currency, so the prices are taken as they stand",
		     parser->path, parser->line, parser->units[PRICE]);
	}
	parser->mark = csv_decimal_mark(&parser->csv, row - rows,
					&parser->where[PRICE],
					NR_COLUMNS - PRICE);
	for (; row < rows + parser->csv.nr_rows; row++) {
		parser->line = row->line;
		if (catalogue->nr_devices == CATALOGUE_MAX_DEVICES)
			return refuse(parser,
				      "a catalogue holds at most %d devices",
				      CATALOGUE_MAX_DEVICES);
		if (read_device(parser, row,
				&catalogue->devices[catalogue->nr_devices++]))
			return -1;
	}
	if (catalogue->nr_devices < 2)
		return refuse(
			parser,
			"a catalogue needs two devices: a cache, and a backing store");
	return 0;
}

int catalogue_parse(struct catalogue *catalogue, const char *path,
		    const char *text, struct diag *diag)
{
	struct parser parser = { .path = path,
				 .catalogue = catalogue,
				 .diag = diag };
	int err = find_header(&parser, text) ?: read_header(&parser);

	err = err ?: read_devices(&parser);
	csv_file_free(&parser.csv);
	return err;
}

int catalogue_load(struct catalogue *catalogue, const char *path,
		   struct diag *diag)
{
	autofree char *text = NULL;

	*catalogue = (struct catalogue){ .built_in = !path };
	if (!path)
		return catalogue_parse(catalogue, "built-in catalogue",
				       built_in, diag);

	text = file_read_text(path, "CSV catalogue", CATALOGUE_MAX_BYTES, diag);
	return text ? catalogue_parse(catalogue, file_display_name(path), text,
				      diag) :
		      -1;
}

void catalogue_free(struct catalogue *catalogue)
{
	while (catalogue->nr_devices)
		free(catalogue->devices[--catalogue->nr_devices].name);
}
