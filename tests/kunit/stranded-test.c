// SPDX-License-Identifier: GPL-2.0-or-later
/* Streams that ALSA believes to run although they do not. A program would wait for them in vain. */

#include "fixture-power.h"

static const struct stream_setup usual = USUAL_STREAM;

static struct fixture *start_931(struct kunit *test)
{
	return start(test, &(struct setting)SETTING_931, NULL);
}

/* The sound is too short to start the stream. */
static void queue_sound(struct fixture *f)
{
	static const u32 frames[100];

	KUNIT_ASSERT_EQ(f->test, snd_pcm_kernel_write(f->substreams[PLAYBACK], frames,
						      ARRAY_SIZE(frames)), ARRAY_SIZE(frames));
}

static void prepare_group(struct fixture *f)
{
	int direction;

	for (direction = PLAYBACK; direction <= CAPTURE; direction++) {
		stream_open_file(f, direction);
		stream_prepare(f, direction, &usual);
	}
	KUNIT_ASSERT_EQ(f->test, streams_link(f), 0);
	queue_sound(f);
}

/* ALSA suspends no member of a group in which one is not prepared. */
static void suspend_behind_alsas_back(struct fixture *f)
{
	KUNIT_ASSERT_EQ(f->test, stream_configure(f, CAPTURE, &usual), 0);
	suspend_and_resume(f, true);
}

static void begin_drain(struct fixture *f)
{
	KUNIT_ASSERT_EQ(f->test, stream_command(f, PLAYBACK, SNDRV_PCM_IOCTL_DRAIN), -EAGAIN);
	KUNIT_ASSERT_EQ(f->test, stream_state(f, PLAYBACK), SNDRV_PCM_STATE_DRAINING);
}

/* The watchdog's first look after a resume must not be what finds the stream. */
static void let_watchdog_settle(void)
{
	mock_run(2 * MOCK_TICK_US);
}

static void expect_xrun_within_a_tick(struct fixture *f)
{
	mock_run(MOCK_TICK_US + 100);
	KUNIT_EXPECT_EQ(f->test, stream_state(f, PLAYBACK), SNDRV_PCM_STATE_XRUN);
}

static void a_drain_after_a_suspend_that_alsa_skipped_ends(struct kunit *test)
{
	struct fixture *f = start_931(test);

	prepare_group(f);
	suspend_behind_alsas_back(f);
	KUNIT_ASSERT_EQ(test, stream_state(f, PLAYBACK), SNDRV_PCM_STATE_PREPARED);
	let_watchdog_settle();
	begin_drain(f);
	expect_xrun_within_a_tick(f);
	close_devices(f);
	expect_working(f);
}

static void a_drain_that_waits_for_its_partner_at_a_suspend_ends(struct kunit *test)
{
	struct fixture *f = start_931(test);

	prepare_group(f);
	begin_drain(f);
	KUNIT_ASSERT_FALSE(test, mock_get("playing"));
	suspend_behind_alsas_back(f);
	expect_xrun_within_a_tick(f);
}

static void a_drain_that_the_codec_will_not_start_ends(struct kunit *test)
{
	struct fixture *f = start_931(test);

	stream_prepare(f, PLAYBACK, &usual);
	queue_sound(f);
	let_watchdog_settle();
	mock_set("fault=init-stuck");
	begin_drain(f);
	expect_xrun_within_a_tick(f);
	mock_set("clear=all");
}

/* ALSA leaves a prepared stream prepared, and its samples queued, if a second prepare fails. */
static void drain_after_failed_prepare(struct fixture *f)
{
	stream_prepare(f, PLAYBACK, &usual);
	queue_sound(f);
	mock_set("fault=absent");
	KUNIT_ASSERT_EQ(f->test, stream_command(f, PLAYBACK, SNDRV_PCM_IOCTL_PREPARE), -EIO);
	mock_set("clear=all");
	let_watchdog_settle();
	begin_drain(f);
}

static void a_drain_after_a_failed_prepare_ends(struct kunit *test)
{
	struct fixture *f = start_931(test);

	drain_after_failed_prepare(f);
	expect_xrun_within_a_tick(f);
}

/* The watchdog must not go looking for the substream afterwards. */
static void a_stranded_stream_can_be_closed_before_it_is_noticed(struct kunit *test)
{
	struct fixture *f = start_931(test);

	drain_after_failed_prepare(f);
	stream_close(f, PLAYBACK);
	let_watchdog_settle();
	expect_working(f);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(a_drain_after_a_suspend_that_alsa_skipped_ends),
	KUNIT_CASE(a_drain_that_waits_for_its_partner_at_a_suspend_ends),
	KUNIT_CASE(a_drain_that_the_codec_will_not_start_ends),
	KUNIT_CASE(a_drain_after_a_failed_prepare_ends),
	KUNIT_CASE(a_stranded_stream_can_be_closed_before_it_is_noticed),
	{}
};

static struct kunit_suite stranded_suite = { FIXTURE_SUITE("stranded", cases) };

kunit_test_suite(stranded_suite);
