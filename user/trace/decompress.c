// SPDX-License-Identifier: GPL-2.0-or-later
#define ZLIB_CONST
#include <bzlib.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>

#include "trace/source.h"

/* A stream chooses its window, so it is held to 128 MiB, as zstd does. */
#define MAX_DECODER_BYTES (129ULL << 20)
/* Real traces shrink less than a hundredfold. A bomb could run for days. */
#define MAX_EXPANSION 500
#define EXPANSION_GRACE_BYTES (256ULL << 20)
#define GZIP_ONLY (16 + MAX_WBITS)
#define TAR_MAGIC_AT 257

struct buffers {
	const char *in;
	size_t in_left;
	char *out;
	size_t out_left;
};

/* One member of a stream is decoded at a time; @member_ended says it is over. */
struct decoder {
	const struct codec *codec;
	bool member_ended;
	union {
		z_stream gzip;
		bz_stream bzip2;
		lzma_stream xz;
		ZSTD_DStream *zstd;
	};
};

struct codec {
	const char *name;
	const char *magic;
	size_t magic_length;
	bool (*begin)(struct decoder *decoder);
	/* Sets the counts that are left. Returns NULL, or what is wrong. */
	const char *(*step)(struct decoder *decoder, struct buffers *buffers);
	void (*end)(struct decoder *decoder);
};

/* Three of the libraries name their buffers alike. */
#define run_stream(stream, buffers, call)                    \
	({                                                   \
		int status_;                                 \
		(stream)->next_in = (void *)(buffers)->in;   \
		(stream)->avail_in = (buffers)->in_left;     \
		(stream)->next_out = (void *)(buffers)->out; \
		(stream)->avail_out = (buffers)->out_left;   \
		status_ = (call);                            \
		(buffers)->in_left = (stream)->avail_in;     \
		(buffers)->out_left = (stream)->avail_out;   \
		status_;                                     \
	})

static bool gzip_begin(struct decoder *decoder)
{
	decoder->gzip = (z_stream){};
	return inflateInit2(&decoder->gzip, GZIP_ONLY) == Z_OK;
}

static const char *gzip_step(struct decoder *decoder, struct buffers *buffers)
{
	z_stream *stream = &decoder->gzip;
	int status = run_stream(stream, buffers, inflate(stream, Z_NO_FLUSH));

	decoder->member_ended = status == Z_STREAM_END;
	if (status == Z_OK || status == Z_STREAM_END || status == Z_BUF_ERROR)
		return NULL;
	return stream->msg ?: "it is damaged";
}

static void gzip_end(struct decoder *decoder)
{
	inflateEnd(&decoder->gzip);
}

static bool bzip2_begin(struct decoder *decoder)
{
	decoder->bzip2 = (bz_stream){};
	return BZ2_bzDecompressInit(&decoder->bzip2, 0, 0) == BZ_OK;
}

static const char *bzip2_step(struct decoder *decoder, struct buffers *buffers)
{
	bz_stream *stream = &decoder->bzip2;
	int status = run_stream(stream, buffers, BZ2_bzDecompress(stream));

	decoder->member_ended = status == BZ_STREAM_END;
	return status < 0 ? "it is damaged" : NULL;
}

static void bzip2_end(struct decoder *decoder)
{
	BZ2_bzDecompressEnd(&decoder->bzip2);
}

static bool xz_begin(struct decoder *decoder)
{
	decoder->xz = (lzma_stream){};
	return lzma_stream_decoder(&decoder->xz, MAX_DECODER_BYTES, 0) ==
	       LZMA_OK;
}

static const char *xz_step(struct decoder *decoder, struct buffers *buffers)
{
	lzma_stream *stream = &decoder->xz;
	int status = run_stream(stream, buffers, lzma_code(stream, LZMA_RUN));

	decoder->member_ended = status == LZMA_STREAM_END;
	if (status == LZMA_MEMLIMIT_ERROR)
		return "its window is over 128 MiB; pipe it through xz -d";
	if (status == LZMA_OK || status == LZMA_STREAM_END ||
	    status == LZMA_BUF_ERROR)
		return NULL;
	return "it is damaged";
}

static void xz_end(struct decoder *decoder)
{
	lzma_end(&decoder->xz);
}

static bool zstd_begin(struct decoder *decoder)
{
	decoder->zstd = ZSTD_createDStream();
	return decoder->zstd;
}

static const char *zstd_step(struct decoder *decoder, struct buffers *buffers)
{
	ZSTD_outBuffer out = { buffers->out, buffers->out_left, 0 };
	ZSTD_inBuffer in = { buffers->in, buffers->in_left, 0 };
	size_t status = ZSTD_decompressStream(decoder->zstd, &out, &in);

	buffers->in_left -= in.pos;
	buffers->out_left -= out.pos;
	decoder->member_ended = !status;
	return ZSTD_isError(status) ? ZSTD_getErrorName(status) : NULL;
}

static void zstd_end(struct decoder *decoder)
{
	ZSTD_freeDStream(decoder->zstd);
}

#define MAGIC(bytes) bytes, sizeof(bytes) - 1

static const struct codec codecs[] = {
	{ "gzip", MAGIC("\x1f\x8b\x08"), gzip_begin, gzip_step, gzip_end },
	{ "xz", MAGIC("\3757zXZ\0"), xz_begin, xz_step, xz_end },
	{ "zstd", MAGIC("\x28\xb5\x2f\xfd"), zstd_begin, zstd_step, zstd_end },
	/* pzstd starts with a frame to be skipped. */
	{ "zstd", MAGIC("\x50\x2a\x4d\x18"), zstd_begin, zstd_step, zstd_end },
	{ "bzip2", MAGIC("BZh"), bzip2_begin, bzip2_step, bzip2_end },
	{ "zip", MAGIC("PK\3\4"), NULL, NULL, NULL },
	{ "lz4", MAGIC("\x04\x22\x4d\x18"), NULL, NULL, NULL },
};

static const struct codec *find_codec(const struct source *source)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(codecs); i++) {
		const struct codec *codec = &codecs[i];

		if (!source_starts(source, codec->magic, codec->magic_length))
			continue;
		/* A list of keys may start with the same letters. */
		if (codec->begin != bzip2_begin ||
		    !memcmp(source->at + strlen("BZh9"), MAGIC("1AY&SY")))
			return codec;
	}
	return NULL;
}

/* Files that were joined, or compressed in parallel, have several members. */
static bool begin_member(struct decoder *decoder)
{
	decoder->codec->end(decoder);
	decoder->member_ended = false;
	return decoder->codec->begin(decoder);
}

static const char *step(struct decoder *decoder, struct source *inner,
			struct buffers *buffers)
{
	size_t room = buffers->out_left;
	const char *why;

	buffers->in = inner->at;
	buffers->in_left = source_left(inner);
	why = decoder->codec->step(decoder, buffers);
	if (!why && !decoder->member_ended && !source_left(inner) &&
	    buffers->out_left == room)
		return "the file is cut short";
	inner->at = inner->end - buffers->in_left;
	return why;
}

static ssize_t pull_decoded(struct source *source, char *to, size_t room)
{
	struct buffers buffers = { .out = to, .out_left = room };
	struct decoder *decoder = source->state;
	struct source *inner = source->inner;
	const char *why = NULL;

	if (source->total > EXPANSION_GRACE_BYTES &&
	    source->total / MAX_EXPANSION > source_offset(inner))
		why = "it grows over 500-fold, as a bomb does; if it is a trace, unpack it into a pipe";
	while (!why && buffers.out_left == room) {
		if (!source_left(inner) && source_fill(inner))
			return -1;
		if (decoder->member_ended && !source_left(inner))
			return 0;
		if (decoder->member_ended && !*inner->at)
			inner->at++; /* padding */
		else if (decoder->member_ended && !begin_member(decoder))
			why = "out of memory";
		else
			why = step(decoder, inner, &buffers);
	}
	if (why)
		return fail(source->diag,
			    "%s: offset %llu: cannot decompress %s: %s",
			    source->name, source_offset(inner), source->coding,
			    why);
	return (ssize_t)(room - buffers.out_left);
}

static void release_decoder(struct source *source)
{
	struct decoder *decoder = source->state;

	decoder->codec->end(decoder);
}

static int start_decoder(struct source **source, const struct codec *codec)
{
	struct decoder *decoder;

	*source = source_wrap(*source, codec->name, sizeof(*decoder));
	(*source)->pull = pull_decoded;
	(*source)->release = release_decoder;
	decoder = (*source)->state;
	decoder->codec = codec;
	return codec->begin(decoder) ? source_fill(*source) :
				       fail((*source)->diag, "out of memory");
}

static int refuse_packing(const struct source *source, const char *packing,
			  const char *advice)
{
	return fail(source->diag, "%s: offset 0: this is a %s file: %s",
		    source->name, packing, advice);
}

int source_decompress(struct source **source)
{
	const struct codec *codec = find_codec(*source);

	if (codec && codec->begin) {
		if (start_decoder(source, codec))
			return -1;
		codec = find_codec(*source);
	}
	if (codec)
		return refuse_packing(
			*source, codec->name,
			"unpack it, or pipe it to standard input (-). Save a spreadsheet as CSV");
	if (source_left(*source) > TAR_MAGIC_AT &&
	    (!memcmp((*source)->at + TAR_MAGIC_AT, MAGIC("ustar\0")) ||
	     !memcmp((*source)->at + TAR_MAGIC_AT, MAGIC("ustar  \0"))))
		return refuse_packing(
			*source, "tar",
			"pipe one member from 'tar -xOf' to standard input (-)");
	return 0;
}
