// SPDX-License-Identifier: GPL-2.0-or-later
/* System suspend and shutdown. */

#include "fixture-power.h"

#define FM_VOICE	0x1a3

static const struct stream_setup usual = USUAL_STREAM;

static void start_duplex(struct fixture *f)
{
	struct traffic traffic = { .play_bytes = 60000 };
	unsigned int step;

	stream_prepare(f, PLAYBACK, &usual);
	if (opti_ymf_is_duplex(&f->search->hw)) {
		stream_prepare(f, CAPTURE, &usual);
		traffic.record_bytes = 60000;
	}
	for (step = 0; step < 15; step++)
		KUNIT_ASSERT_EQ(f->test, traffic_step(f, &traffic), 0);
	KUNIT_ASSERT_EQ(f->test, mock_get("playing"), 1);
	kunit_kfree(f->test, traffic.recording);
}

/* A program prepares its suspended streams again, and does not repeat hw_params. */
static void expect_streams_to_go_on(struct fixture *f)
{
	struct traffic traffic = { .play_bytes = 5000, .record_bytes = 5000 };
	unsigned int interrupts = mock->interrupts;
	int direction;

	for (direction = PLAYBACK; direction <= CAPTURE && f->substreams[direction]; direction++) {
		KUNIT_EXPECT_EQ(f->test, stream_state(f, direction), SNDRV_PCM_STATE_SUSPENDED);
		KUNIT_ASSERT_EQ(f->test, stream_command(f, direction, SNDRV_PCM_IOCTL_PREPARE), 0);
	}
	if (!f->substreams[CAPTURE])
		traffic.record_bytes = 0;
	mock->dac_bytes = 0;
	KUNIT_EXPECT_EQ(f->test, traffic_run(f, &traffic), 0);
	expect_played(f, traffic.play_bytes);
	if (traffic.record_bytes)
		expect_recorded(f, &traffic, &usual);
	KUNIT_EXPECT_GE(f->test, mock->interrupts - interrupts, 4);
}

static void everything_comes_back_after_suspend(struct kunit *test)
{
	struct fixture *f = start(test, NULL, NULL);
	struct snapshot *before;
	int lost;

	expect_working(f);
	stir_mixer(f, true);
	write_fm(f, OPL3_RIGHT | OPL3_REG_MODE, OPL3_OPL3_ENABLE);
	write_fm(f, FM_VOICE, 0x57);
	open_midi_if_any(f);
	mock_run(1000);
	before = take_snapshot(f);
	for (lost = 0; lost <= 1; lost++) {
		suspend_and_resume(f, lost);
		expect_snapshot(f, before);
		expect_midi_both_ways(f);
	}
	expect_no_complaint(f);
}

static void open_streams_play_on_after_suspend(struct kunit *test)
{
	struct fixture *f = start_listening(test, NULL, NULL);
	unsigned int muted;
	int lost;

	for (lost = 0; lost <= 1; lost++) {
		start_duplex(f);
		suspend_and_resume(f, lost);
		muted = mock_get("muted-frames");
		expect_streams_to_go_on(f);
		KUNIT_EXPECT_EQ(test, mock_get("muted-frames"), muted);
	}
}

/* ALSA suspends no member of a group in which one is not prepared. */
static void a_stream_that_alsa_does_not_suspend_stops_too(struct kunit *test)
{
	struct traffic traffic = { .play_bytes = 4000 };
	struct fixture *f = start(test, NULL, NULL);
	int direction;

	for (direction = PLAYBACK; direction <= CAPTURE; direction++) {
		stream_open_file(f, direction);
		stream_prepare(f, direction, &usual);
	}
	KUNIT_ASSERT_EQ(test, streams_link(f), 0);
	KUNIT_ASSERT_EQ(test, stream_configure(f, CAPTURE, &usual), 0);
	KUNIT_ASSERT_EQ(test, traffic_step(f, &traffic), 0);
	KUNIT_ASSERT_TRUE(test, mock_get("playing"));

	suspend_and_resume(f, true);
	KUNIT_EXPECT_FALSE(test, mock_get("playing"));
	KUNIT_EXPECT_EQ(test, stream_state(f, PLAYBACK), SNDRV_PCM_STATE_XRUN);
}

static const struct setting hard_cases[] = {
	{ "82c929,codec=ad1848,asleep-read=ff", PASSWORD },
	{ "82c929,codec=ad1845", PASSWORD },
	{ "82c929,codec=cs4231a,cd=ide", PASSWORD },
	{ "82c930,cd=ide", PASSWORD },
	{ "82c931,pnp=off,sleep-loses=on", PASSWORD },
	{ "ymf715,pnp=off,version=1,format-last=on,format-us=100", KEY },
	{ "ymf715,format-last=on,wake-mute=visible,pnp-asleep=off", YAMAHA_NODE },
	{ "ymf715,bios=0x538,bios-resume=off,irq=7,dma1=0,dma2=1", FIRMWARE },
};

KUNIT_ARRAY_PARAM(hard_cases, hard_cases, describe_setting);

static void hard_cases_come_back_after_suspend(struct kunit *test)
{
	everything_comes_back_after_suspend(test);
	open_streams_play_on_after_suspend(test);
}

static void the_82c931s_3d_effect_stays_off(struct kunit *test)
{
	struct fixture *f = start(test, &(struct setting)SETTING_931, NULL);
	s64 outputs = mock_get("gpio-outputs"), levels = mock_get("gpio-levels");

	suspend_card(f);
	mock_power_cycle();
	KUNIT_EXPECT_NE(test, mock_get("gpio-outputs"), outputs);
	opti_ymf_resume(f->search);
	KUNIT_EXPECT_EQ(test, mock_get("gpio-outputs"), outputs);
	KUNIT_EXPECT_EQ(test, mock_get("gpio-levels"), levels);
}

static void expect_timer_after_suspend(struct fixture *f, int timer, unsigned int ticks)
{
	struct ticker *ticker = ticker_start(f, timer, ticks);

	suspend_and_resume(f, true);
	/* Twenty periods of 4 ms */
	ticker->calls = 0;
	mock_run(80000);
	KUNIT_EXPECT_LE_MSG(f->test, abs_diff(ticker->calls, 20U), 1, "timer %d", timer);
	ticker_close(ticker);
}

static void timers_run_on_after_suspend(struct kunit *test)
{
	struct fixture *f = start(test, &(struct setting)SETTING_929, NULL);

	expect_timer_after_suspend(f, CODEC_TIMER, 401);
	start(test, &(struct setting)SETTING_YAMAHA, NULL);
	expect_timer_after_suspend(f, CODEC_TIMER, 401);
	expect_timer_after_suspend(f, FM_TIMER_1, 50);
}

static void make_every_noise(struct fixture *f)
{
	struct snd_kcontrol *control;

	list_for_each_entry(control, &f->card->controls, list)
		if (lets_sound_through(control))
			KUNIT_ASSERT_GE(f->test, control_write(control, 1, 1), 0);
	mock_set("input-cd=3000:3000");
	mock_set("input-mic=3000:3000");
	mock_set("input-fm=3000:3000");
	start_duplex(f);
	KUNIT_ASSERT_NE(f->test, mock_get("out-left"), 0);
}

static void expect_dead_quiet(struct fixture *f)
{
	s64 interrupts = mock_get("irq-count");
	unsigned int accesses = mock->accesses;

	mock->output_frames = 0;
	mock_set("midi-in=903c40");
	if (f->request.route != PASSWORD)
		mock_set("button=up");
	mock_run(20000);
	expect_silence(f);
	KUNIT_EXPECT_TRUE(f->test, mock_dma_is_masked());
	KUNIT_EXPECT_EQ(f->test, mock_get("playing") + mock_get("capturing"), 0);
	KUNIT_EXPECT_EQ(f->test, mock_get("irq-count"), interrupts);
	KUNIT_EXPECT_EQ(f->test, mock->accesses, accesses);
}

static void shutdown_and_removal_leave_silence(struct kunit *test)
{
	struct fixture *f = start_listening(test, NULL, NULL);

	make_every_noise(f);
	open_midi_if_any(f);
	opti_ymf_suspend(f->search, false);
	expect_dead_quiet(f);
	/* The next kernel, or DOS, must be able to find it. */
	KUNIT_EXPECT_EQ(test, mock_get("asleep"), 0);
	opti_ymf_resume(f->search);
	close_devices(f);

	make_every_noise(f);
	unplug(f);
	expect_dead_quiet(f);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(everything_comes_back_after_suspend, each_route),
	KUNIT_CASE_PARAM(open_streams_play_on_after_suspend, each_route),
	KUNIT_CASE_PARAM(a_stream_that_alsa_does_not_suspend_stops_too, each_chip),
	KUNIT_CASE_PARAM(hard_cases_come_back_after_suspend, hard_cases_gen_params),
	KUNIT_CASE(the_82c931s_3d_effect_stays_off),
	KUNIT_CASE(timers_run_on_after_suspend),
	KUNIT_CASE_PARAM(shutdown_and_removal_leave_silence, each_route),
	{}
};

static struct kunit_suite power_suite = { FIXTURE_SUITE("power", cases) };

kunit_test_suite(power_suite);
