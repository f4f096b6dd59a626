// SPDX-License-Identifier: GPL-2.0-or-later
/* How promptly periods are reported, where the handler saves work and where interrupts fail. */

#include "fixture.h"

#define STEREO_48K(bytes, periods)	{ SNDRV_PCM_FORMAT_S16_LE, 48000, 2, bytes, periods }
#define FIFO_FRAMES	16
#define LOOK_US		50

/* The stream never ends, and only the driver's reports move ALSA's position. */
static void start_free_running(struct fixture *f, int direction)
{
	struct snd_pcm_runtime *runtime = f->substreams[direction]->runtime;

	runtime->stop_threshold = runtime->boundary;
	KUNIT_ASSERT_EQ(f->test, stream_command(f, direction, SNDRV_PCM_IOCTL_START), 0);
}

static s64 reported_frames(struct fixture *f, int direction)
{
	return f->substreams[direction]->runtime->status->hw_ptr;
}

static void expect_prompt_reports(struct fixture *f, unsigned int bytes, unsigned int lag_us)
{
	const struct stream_setup setup = STEREO_48K(bytes, 4);
	unsigned int us, period = bytes / 4;
	s64 origin, taken;

	stream_prepare(f, PLAYBACK, &setup);
	stream_prepare(f, CAPTURE, &setup);
	origin = mock_get("played-frames");
	start_free_running(f, PLAYBACK);
	mock_run(lag_us);
	start_free_running(f, CAPTURE);

	for (us = 0; us < 3 * bytes * 1000 / BYTES_PER_MS; us += LOOK_US) {
		mock_run(LOOK_US);
		/* A few frames allow for the handler's own time. */
		taken = mock_get("played-frames") - origin + FIFO_FRAMES - 4;
		KUNIT_ASSERT_GE_MSG(f->test, reported_frames(f, PLAYBACK),
				    (s64)rounddown((u32)taken, period),
				    "periods of %u bytes, capture %u us behind", bytes, lag_us);
	}
	stream_close(f, PLAYBACK);
	stream_close(f, CAPTURE);
}

/* Capture's interrupt may skip playback's count, but never when playback is due as well. */
static void playback_is_reported_at_once_whatever_captures_phase(struct kunit *test)
{
	struct fixture *f = start(test, &(struct setting)SETTING_930, NULL);
	unsigned int bytes, lag_us;

	for (bytes = 256; bytes <= 512; bytes *= 2)
		for (lag_us = 0; lag_us < bytes * 1000 / BYTES_PER_MS; lag_us += 100)
			expect_prompt_reports(f, bytes, lag_us);
}

static void late_interrupt_of_capture_reports_playback_too(struct kunit *test)
{
	struct fixture *f = start(test, &(struct setting)SETTING_930, NULL);
	const struct stream_setup setup = STEREO_48K(512, 4);

	stream_prepare(f, PLAYBACK, &setup);
	stream_prepare(f, CAPTURE, &setup);
	start_free_running(f, PLAYBACK);
	start_free_running(f, CAPTURE);
	/* Playback's first boundary comes at 2.33 ms, and capture's at 2.67. */
	mock_run(2450);
	KUNIT_ASSERT_GE(test, reported_frames(f, PLAYBACK), 128);
	KUNIT_ASSERT_EQ(test, reported_frames(f, CAPTURE), 0);

	/* Both interrupts wait, and come as one just after playback's next boundary. */
	mock_bus.mask_irq(f->search->hw.res.irq, true);
	mock_run(2650);
	mock_bus.mask_irq(f->search->hw.res.irq, false);
	mock_run(LOOK_US);
	KUNIT_EXPECT_GE(test, reported_frames(f, CAPTURE), 128);
	KUNIT_EXPECT_GE(test, reported_frames(f, PLAYBACK), 2 * 128);
}

static int play_until_irq_dies(struct fixture *f, const struct stream_setup *setup,
			       struct traffic *traffic)
{
	unsigned int step;

	stream_prepare(f, PLAYBACK, setup);
	for (step = 0; step < 40; step++)
		KUNIT_ASSERT_EQ(f->test, traffic_step(f, traffic), 0);
	mock_set("fault=irq-none");
	return traffic_run(f, traffic);
}

static void long_ring_of_short_periods_outlasts_its_line(struct kunit *test)
{
	struct fixture *f = start(test, NULL, NULL);
	const struct stream_setup setup = STEREO_48K(512, 32);
	struct traffic traffic = { .play_bytes = 200 * BYTES_PER_MS };

	KUNIT_EXPECT_EQ(test, play_until_irq_dies(f, &setup, &traffic), 0);
	expect_played(f, traffic.play_bytes);
	KUNIT_EXPECT_EQ(test, logged(f, "interrupts have stopped"), 1);
}

static void short_ring_of_short_periods_plays_again_after_its_line_dies(struct kunit *test)
{
	struct fixture *f = start(test, NULL, NULL);
	const struct stream_setup setup = STEREO_48K(512, 8);
	struct traffic first = { .play_bytes = 100 * BYTES_PER_MS };
	struct traffic second = { .play_bytes = 100 * BYTES_PER_MS };
	u64 began = mock_now_us();

	/* ALSA cannot see the laps that it was not told of, so this may end either way. */
	play_until_irq_dies(f, &setup, &first);
	KUNIT_EXPECT_LE(test, mock_now_us() - began, 100000 + 25 * MOCK_TICK_US);
	stream_close(f, PLAYBACK);

	stream_prepare(f, PLAYBACK, &setup);
	KUNIT_EXPECT_EQ(test, traffic_run(f, &second), 0);
	expect_played(f, second.play_bytes);
}

static void ring_of_two_is_reported_at_every_tick_once_its_line_is_dead(struct kunit *test)
{
	struct fixture *f = start(test, NULL, NULL);
	const struct stream_setup setup = STEREO_48K(8192, 2);
	unsigned int look;
	s64 before;

	stream_prepare(f, PLAYBACK, &setup);
	start_free_running(f, PLAYBACK);
	mock_set("fault=irq-none");
	mock_run(60000);
	for (look = 0; look < 10; look++) {
		before = reported_frames(f, PLAYBACK);
		mock_run(2 * MOCK_TICK_US);
		KUNIT_EXPECT_GT(test, reported_frames(f, PLAYBACK), before);
	}
}

static struct kunit_case periods_cases[] = {
	KUNIT_CASE(playback_is_reported_at_once_whatever_captures_phase),
	KUNIT_CASE(late_interrupt_of_capture_reports_playback_too),
	KUNIT_CASE_PARAM(long_ring_of_short_periods_outlasts_its_line, each_chip),
	KUNIT_CASE_PARAM(short_ring_of_short_periods_plays_again_after_its_line_dies, each_chip),
	KUNIT_CASE_PARAM(ring_of_two_is_reported_at_every_tick_once_its_line_is_dead, each_chip),
	{}
};

static struct kunit_suite periods_suite = { FIXTURE_SUITE("periods", periods_cases) };

kunit_test_suite(periods_suite);
