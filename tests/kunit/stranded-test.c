// SPDX-License-Identifier: GPL-2.0-or-later
/* Streams for which a program would wait in vain, unless the driver tells ALSA of their end. */

#include "fixture-power.h"

/* The driver watches a stream over several ticks before it calls that a stall. */
#define STALL_NOTICE_US		70000
#define NEXT_TICK_US		(MOCK_TICK_US + 100)
#define SEVERAL_RINGS_US	150000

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
	mock_run(NEXT_TICK_US);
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

/* ALSA stops no member of a group in which one has no set-up. */
static struct fixture *drain_beside_freed_partner(struct kunit *test)
{
	static const u32 frames[900];
	struct fixture *f = start_931(test);

	prepare_group(f);
	KUNIT_ASSERT_GT(test, snd_pcm_kernel_write(f->substreams[PLAYBACK], frames,
						   ARRAY_SIZE(frames)), 0);
	begin_drain(f);
	KUNIT_ASSERT_EQ(test, stream_ioctl(f, CAPTURE, SNDRV_PCM_IOCTL_HW_FREE, 0), 0);
	mock_run(NEXT_TICK_US);
	KUNIT_ASSERT_TRUE(test, mock_get("playing"));
	return f;
}

static void a_suspend_ends_a_drain_whose_partner_is_freed(struct kunit *test)
{
	struct fixture *f = drain_beside_freed_partner(test);

	suspend_and_resume(f, true);
	expect_xrun_within_a_tick(f);
	KUNIT_EXPECT_EQ(test, stream_state(f, CAPTURE), SNDRV_PCM_STATE_OPEN);
}

static void a_stall_ends_a_drain_whose_partner_is_freed(struct kunit *test)
{
	struct fixture *f = drain_beside_freed_partner(test);

	mock_set("fault=dma-stall");
	mock_run(STALL_NOTICE_US);
	KUNIT_EXPECT_EQ(test, stream_state(f, PLAYBACK), SNDRV_PCM_STATE_XRUN);
	KUNIT_EXPECT_FALSE(test, mock_get("playing"));
	mock_set("clear=all");
}

/* ALSA counts down like this while hw_params, hw_free or prepare is under way. */
static void drain_during_set_up_of(struct fixture *f, int direction)
{
	atomic_dec(&f->substreams[direction]->runtime->buffer_accessing);
	begin_drain(f);
	atomic_inc(&f->substreams[direction]->runtime->buffer_accessing);
}

static int count_wakeup(struct wait_queue_entry *entry, unsigned int mode, int flags, void *key)
{
	++*(unsigned int *)entry->private;
	return 0;
}

static void a_drain_that_another_call_overrules_is_woken(struct kunit *test)
{
	struct fixture *f = start_931(test);
	struct wait_queue_entry sleeper;
	struct snd_pcm_runtime *runtime;
	unsigned int wakeups = 0;

	stream_open_file(f, PLAYBACK);
	stream_prepare(f, PLAYBACK, &usual);
	queue_sound(f);
	runtime = f->substreams[PLAYBACK]->runtime;
	drain_during_set_up_of(f, PLAYBACK);
	/* A prepare ends in this way, and wakes nobody. */
	runtime->state = SNDRV_PCM_STATE_PREPARED;

	init_waitqueue_func_entry(&sleeper, count_wakeup);
	sleeper.private = &wakeups;
	add_wait_queue(&runtime->sleep, &sleeper);
	let_watchdog_settle();
	remove_wait_queue(&runtime->sleep, &sleeper);
	KUNIT_EXPECT_EQ(test, wakeups, 1);
	KUNIT_EXPECT_EQ(test, stream_state(f, PLAYBACK), SNDRV_PCM_STATE_PREPARED);
}

/* In older 6.1 kernels, a prepare of a group shows only in the member that was called. */
static void a_drain_starts_no_group_that_is_being_set_up(struct kunit *test)
{
	struct fixture *f = start_931(test);

	prepare_group(f);
	drain_during_set_up_of(f, CAPTURE);
	expect_xrun_within_a_tick(f);
	KUNIT_EXPECT_EQ(test, mock->dac_bytes, 0);
}

/* ALSA undoes a pause that another card of the group refuses, and ignores the result. */
static void a_pause_that_cannot_be_undone_ends_the_stream(struct kunit *test)
{
	struct fixture *f = start_931(test);
	struct snd_pcm_substream *substream;

	stream_prepare(f, PLAYBACK, &usual);
	queue_sound(f);
	substream = f->substreams[PLAYBACK];
	KUNIT_ASSERT_EQ(test, stream_command(f, PLAYBACK, SNDRV_PCM_IOCTL_START), 0);
	KUNIT_ASSERT_EQ(test, substream->ops->trigger(substream, SNDRV_PCM_TRIGGER_PAUSE_PUSH), 0);
	mock_set("fault=init-stuck");
	KUNIT_ASSERT_EQ(test, substream->ops->trigger(substream, SNDRV_PCM_TRIGGER_PAUSE_RELEASE),
			-EIO);
	expect_xrun_within_a_tick(f);
	mock_set("clear=all");
}

static struct snd_pcm_runtime *prepare_without_wakeups(struct fixture *f)
{
	/* The kernel's tick decides how short a ring may be to go without wake-ups. */
	static const struct stream_setup setup = {
		SNDRV_PCM_FORMAT_S16_LE, 48000, 2, 2048, 4, .no_wakeups = true,
	};

	stream_prepare(f, PLAYBACK, &setup);
	KUNIT_ASSERT_TRUE(f->test, f->substreams[PLAYBACK]->runtime->no_period_wakeup);
	let_watchdog_settle();
	return f->substreams[PLAYBACK]->runtime;
}

/* ALSA sends no drain trigger then, and no interrupt comes to show the drain. */
static void a_drain_that_starts_a_stream_without_wakeups_plays_it_once(struct kunit *test)
{
	struct traffic traffic = { .play_bytes = 2000 };
	struct fixture *f = start_931(test);

	prepare_without_wakeups(f);
	KUNIT_ASSERT_EQ(test, traffic_step(f, &traffic), 0);
	KUNIT_ASSERT_EQ(test, stream_state(f, PLAYBACK), SNDRV_PCM_STATE_DRAINING);
	mock_run(SEVERAL_RINGS_US);
	KUNIT_EXPECT_EQ(test, stream_state(f, PLAYBACK), SNDRV_PCM_STATE_SETUP);
	expect_played(f, traffic.play_bytes);
}

static void a_drain_of_nothing_ends_without_wakeups(struct kunit *test)
{
	struct fixture *f = start_931(test);
	struct snd_pcm_runtime *runtime = prepare_without_wakeups(f);

	runtime->stop_threshold = runtime->boundary;
	KUNIT_ASSERT_EQ(test, stream_command(f, PLAYBACK, SNDRV_PCM_IOCTL_START), 0);
	let_watchdog_settle();
	begin_drain(f);
	mock_run(NEXT_TICK_US);
	KUNIT_EXPECT_EQ(test, stream_state(f, PLAYBACK), SNDRV_PCM_STATE_SETUP);
	KUNIT_EXPECT_FALSE(test, mock_get("playing"));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(a_drain_after_a_suspend_that_alsa_skipped_ends),
	KUNIT_CASE(a_drain_that_waits_for_its_partner_at_a_suspend_ends),
	KUNIT_CASE(a_drain_that_the_codec_will_not_start_ends),
	KUNIT_CASE(a_drain_after_a_failed_prepare_ends),
	KUNIT_CASE(a_stranded_stream_can_be_closed_before_it_is_noticed),
	KUNIT_CASE(a_suspend_ends_a_drain_whose_partner_is_freed),
	KUNIT_CASE(a_stall_ends_a_drain_whose_partner_is_freed),
	KUNIT_CASE(a_drain_that_another_call_overrules_is_woken),
	KUNIT_CASE(a_drain_starts_no_group_that_is_being_set_up),
	KUNIT_CASE(a_pause_that_cannot_be_undone_ends_the_stream),
	KUNIT_CASE(a_drain_that_starts_a_stream_without_wakeups_plays_it_once),
	KUNIT_CASE(a_drain_of_nothing_ends_without_wakeups),
	{}
};

static struct kunit_suite stranded_suite = { FIXTURE_SUITE("stranded", cases) };

kunit_test_suite(stranded_suite);
