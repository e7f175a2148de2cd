// SPDX-License-Identifier: GPL-2.0-or-later
#include "trace/block_events.h"
#include "util/alloc.h"

#define DEVICES_CHECKED 64

static const char *const stage_names[NR_STAGES] = {
	[STAGE_ISSUED] = "issue (D)",
	[STAGE_QUEUED] = "queue (Q)",
	[STAGE_INSERTED] = "insert (I)",
	[STAGE_COMPLETED] = "completion (C)",
};

struct traced_device {
	u32 major;
	u32 minor;
	bool counted;
};

struct block_events {
	enum block_stage stage;
	size_t nr_devices;
	struct traced_device devices[DEVICES_CHECKED];
};

void block_events_start(struct reader *reader, enum block_stage stage)
{
	struct block_events *events = xcalloc(1, sizeof(*events));

	events->stage = stage == NR_STAGES ? STAGE_ISSUED : stage;
	reader->state = events;
	reader->detail = xasprintf("%s events", stage_names[events->stage]);
}

static void note_device(struct block_events *events,
			const struct block_event *event)
{
	struct traced_device *device = events->devices;

	while (device < events->devices + events->nr_devices &&
	       (device->major != event->major || device->minor != event->minor))
		device++;
	if (device == events->devices + DEVICES_CHECKED)
		return;
	if (device == events->devices + events->nr_devices)
		events->devices[events->nr_devices++] =
			(struct traced_device){ event->major, event->minor,
						false };
	device->counted |= event->stage == events->stage;
}

int block_events_add(struct reader *reader, const struct block_event *event)
{
	struct block_events *events = reader->state;

	if (event->stage != NR_STAGES)
		note_device(events, event);
	if (event->stage != events->stage)
		return reader_idle(reader);
	reader_time(reader, event->time_s);
	return reader_add(
		reader, (struct extent){
				.device = number_hash((u64)event->major << 32 |
						      event->minor),
				.offset = event->sector,
				.offset_bytes = SECTOR_BYTES,
				.bytes = event->bytes,
				.write = event->write,
			});
}

void block_events_finish(struct reader *reader)
{
	const struct block_events *events = reader->state;
	size_t i;

	for (i = 0; i < events->nr_devices; i++) {
		const struct traced_device *device = &events->devices[i];

		if (!device->counted)
			warn(reader->diag, SEV_WARNING, "device-left-out",
			     "%s: device %u,%u has no %s events, so it is left out: trace it alone",
			     reader->source->name, device->major, device->minor,
			     stage_names[events->stage]);
	}
}
