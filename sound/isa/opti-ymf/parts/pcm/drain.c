// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The end of playback: its last sample is heard, and nothing after it.
 *
 * DMA runs on past the last sample until we notice, and ahead of the DAC by a
 * FIFO. So what follows the end is silenced as DMA frees it, and the end is
 * reported only when the FIFO has passed it too.
 */

#include "stream.h"

/* About 10 ms of the fastest stream, and 50 us of a 100 MHz machine's time */
#define SILENCE_STEP_BYTES	2048

/* Makes a little more of the ring silent, after the last sample. */
void opti_ymf_drain_silence_locked(struct opti_ymf_stream *stream)
{
	struct snd_pcm_runtime *runtime = stream->substream->runtime;
	unsigned int ring = stream->dma.bytes;
	unsigned int free = ring - max(stream->to_end, 0);
	unsigned int start = (stream->dma.position + ring + stream->to_end % (int)ring +
			      stream->silenced) % ring;
	unsigned int bytes = min3(free - stream->silenced, ring - start,
				  (unsigned int)SILENCE_STEP_BYTES);

	memset(runtime->dma_area + start, stream->silent_byte, bytes);
	stream->silenced += bytes;
}

/*
 * Begins to drain a running stream if ALSA wants that. Handlers ask too, since
 * ALSA sends no drain trigger to a stream that the drain itself has started.
 */
void opti_ymf_drain_begin_locked(struct opti_ymf_pcm *pcm, struct opti_ymf_stream *stream)
{
	struct snd_pcm_runtime *runtime = stream->substream->runtime;
	unsigned int reported, unreported;
	snd_pcm_sframes_t queued;

	if (stream->state != STREAM_RUNNING || !stream->plays || !opti_ymf_alsa_is_draining(stream))
		return;
	queued = snd_pcm_playback_hw_avail(runtime);
	if (queued <= 0 || queued > runtime->buffer_size)
		return;

	opti_ymf_stream_track_locked(stream);
	reported = frames_to_bytes(runtime, runtime->status->hw_ptr % runtime->buffer_size);
	unreported = (stream->dma.position + stream->dma.bytes - reported) % stream->dma.bytes;
	opti_ymf_stream_drain_locked(pcm, stream, frames_to_bytes(runtime, queued) - unreported);
	/* The end of the ring may cut the first step short. */
	opti_ymf_drain_silence_locked(stream);
	opti_ymf_drain_silence_locked(stream);
}
