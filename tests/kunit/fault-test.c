// SPDX-License-Identifier: GPL-2.0-or-later
/* Each of the models' faults: what the program sees, what the log says, and recovery. */

#include "fixture.h"

/* Under a tenth of what a 16550's FIFO holds at 57600 baud */
#define IRQS_OFF_US	250
/* From the fault to the xrun: a ring of 21 ms, and the time that shows a stall */
#define NOTICE_US	70000
/* The longest that one call may take: a codec gets a second to start. */
#define CALL_US		1500000

static const struct stream_setup usual = USUAL_STREAM;

/* Beside the line that announces the card, there must be only this one, if any. */
static void expect_log(struct fixture *f, const char *cause)
{
	if (cause)
		KUNIT_EXPECT_EQ_MSG(f->test, logged(f, "%s", cause), 1, "%s", cause);
	KUNIT_EXPECT_EQ_MSG(f->test, logged(f, "%s", ""), 1 + !!cause, "%s", cause ?: "no fault");
	KUNIT_EXPECT_LE_MSG(f->test, mock->longest_irqs_off_us, IRQS_OFF_US, "%s",
			    cause ?: "no fault");
}

static void start_traffic(struct fixture *f, struct traffic *traffic,
			  const struct stream_setup *setup)
{
	unsigned int step;

	if (traffic->play_bytes)
		stream_prepare(f, PLAYBACK, setup);
	if (traffic->record_bytes)
		stream_prepare(f, CAPTURE, setup);
	for (step = 0; step < 15; step++)
		KUNIT_ASSERT_EQ(f->test, traffic_step(f, traffic), 0);
}

/* What a program does to get going again. Return: its first error. */
static int retry(struct fixture *f, int direction)
{
	struct traffic traffic = { .play_bytes = direction == PLAYBACK ? 8192 : 0,
				   .record_bytes = direction == CAPTURE ? 8192 : 0,
				   .step_us = 2000 };
	u64 started = mock_now_us();
	int err = stream_command(f, direction, SNDRV_PCM_IOCTL_PREPARE);

	mock->dac_bytes = 0;
	err = err ?: traffic_run(f, &traffic);
	KUNIT_EXPECT_LE(f->test, mock_now_us() - started, CALL_US);
	if (!err && direction == PLAYBACK)
		expect_played(f, traffic.play_bytes);
	kunit_kfree(f->test, traffic.recording);
	return err;
}

static void expect_xrun(struct kunit *test, int direction, const char *fault, const char *cause)
{
	struct traffic traffic = { .play_bytes = direction == PLAYBACK ? 60000 : 0,
				   .record_bytes = direction == CAPTURE ? 60000 : 0 };
	struct fixture *f = start(test, NULL, NULL);
	s64 dac_level;
	size_t moved;
	u64 started;

	set_control(f, "PCM Playback Volume", 13);
	dac_level = mock_get("i6");
	start_traffic(f, &traffic, &usual);
	mock_set("%s", fault);
	started = mock_now_us();
	KUNIT_EXPECT_EQ_MSG(test, traffic_run(f, &traffic), -EPIPE, "%s", fault);
	KUNIT_EXPECT_LE_MSG(test, mock_now_us() - started, NOTICE_US, "%s", fault);
	/* The stream must stand still, even if its codec has not heard the stop. */
	mock_run(1000);
	moved = mock->dac_bytes;
	mock_run(1000);
	KUNIT_EXPECT_EQ_MSG(test, mock->dac_bytes, moved, "%s", fault);

	if (strstarts(fault, "fault=")) {
		KUNIT_EXPECT_LT_MSG(test, retry(f, direction), 0, "%s", fault);
		mock_set("clear=all");
	}
	KUNIT_EXPECT_EQ_MSG(test, retry(f, direction), 0, "%s", fault);
	KUNIT_EXPECT_EQ_MSG(test, mock_get("i6"), dac_level, "%s", fault);
	expect_log(f, cause);
}

static void stuck_init_ends_a_stream(struct kunit *test)
{
	expect_xrun(test, PLAYBACK, "fault=init-stuck", "INIT is stuck");
}

static void a_card_that_reads_ff_ends_a_stream(struct kunit *test)
{
	expect_xrun(test, PLAYBACK, "fault=absent", "reads FFh");
}

static void stalled_dma_ends_a_stream(struct kunit *test)
{
	expect_xrun(test, PLAYBACK, "fault=dma-stall", "DMA has stalled");
}

static void a_reset_of_the_codec_ends_a_stream(struct kunit *test)
{
	expect_xrun(test, PLAYBACK, "reset=codec", "has been reset");
}

/* Only firmware can place a card again that has no ISA PnP core behind it. */
static const struct setting placeable[] = {
	SETTING_929,
	SETTING_930,
	SETTING_931,
	SETTING_YAMAHA,
	{ "ymf715", YAMAHA_NODE },
	{ "ymf715,bios=0x370,bios-resume=off", FIRMWARE },
};

KUNIT_ARRAY_PARAM(placeable, placeable, describe_setting);

static void a_reset_of_the_card_ends_a_stream(struct kunit *test)
{
	/* A reset takes the codec off the bus, but for an 82C929's. */
	expect_xrun(test, PLAYBACK, "reset=card",
		    test->param_value == placeable ? "has been reset" : "reads FFh");
}

static const struct setting recorders[] = { SETTING_931 };

KUNIT_ARRAY_PARAM(recorders, recorders, describe_setting);

static void a_capture_is_ended_likewise(struct kunit *test)
{
	expect_xrun(test, CAPTURE, "fault=init-stuck", "INIT is stuck");
	expect_xrun(test, CAPTURE, "fault=absent", "reads FFh");
	expect_xrun(test, CAPTURE, "fault=dma-stall", "DMA has stalled");
	expect_xrun(test, CAPTURE, "reset=codec", "has been reset");
}

static void expect_errors_when_idle(struct kunit *test, const char *fault, const char *cause)
{
	struct fixture *f = start(test, NULL, NULL);
	struct snd_kcontrol *volume = find_control(f, "PCM Playback Volume", 0);
	u64 started = mock_now_us();

	mock_set("fault=%s", fault);
	KUNIT_ASSERT_EQ(test, stream_attach(f, PLAYBACK), 0);
	KUNIT_EXPECT_EQ_MSG(test, stream_configure(f, PLAYBACK, &usual), -EIO, "%s", fault);
	KUNIT_EXPECT_LE(test, mock_now_us() - started, CALL_US);
	KUNIT_EXPECT_EQ_MSG(test, control_write(volume, 5, 5), -EIO, "%s", fault);
	/* A suspend must neither hang nor fail. */
	suspend_card(f);
	opti_ymf_resume(f->search);

	mock_set("clear=all");
	KUNIT_EXPECT_EQ_MSG(test, control_write(volume, 5, 5), 1, "%s", fault);
	expect_working(f);
	expect_log(f, cause);

	/* Nor may removal. */
	mock_set("fault=%s", fault);
}

static void a_stuck_codec_fails_calls_until_it_recovers(struct kunit *test)
{
	expect_errors_when_idle(test, "init-stuck", "INIT is stuck");
	expect_errors_when_idle(test, "absent", "reads FFh");
}

static void a_calibration_that_never_ends_costs_only_a_warning(struct kunit *test)
{
	static const struct stream_setup setup = USUAL_STREAM;
	struct fixture *f = start(test, NULL, NULL);

	stream_prepare(f, CAPTURE, &setup);
	KUNIT_ASSERT_EQ(test, stream_attach(f, PLAYBACK), 0);
	mock_set("reset=codec");
	mock_run(10000);
	mock_set("fault=calibration-stuck");
	KUNIT_ASSERT_EQ(test, stream_configure(f, PLAYBACK, &setup), 0);
	KUNIT_EXPECT_EQ(test, logged(f, "does not finish calibrating"), 1);
	mock_set("clear=all");

	KUNIT_EXPECT_EQ(test, stream_command(f, CAPTURE, SNDRV_PCM_IOCTL_START), 0);
	close_devices(f);
	expect_working(f);
}

static void a_reset_while_idle_costs_nothing(struct kunit *test)
{
	struct fixture *f = start(test, NULL, NULL);

	mock_set("reset=codec");
	mock_run(10000);
	expect_working(f);
	expect_log(f, "has been reset");
}

static void a_stream_without_wakeups_is_watched_too(struct kunit *test)
{
	struct stream_setup setup = USUAL_STREAM;
	struct traffic traffic = { .play_bytes = 60000, .step_us = 2000 };
	struct fixture *f = start(test, NULL, NULL);

	setup.no_wakeups = true;
	start_traffic(f, &traffic, &setup);
	mock_set("fault=dma-stall");
	KUNIT_EXPECT_EQ(test, traffic_run(f, &traffic), -EPIPE);
	expect_log(f, "DMA has stalled");
}

static void a_lasting_fault_is_reported_once_a_minute(struct kunit *test)
{
	struct fixture *f = start(test, &(struct setting)SETTING_930, NULL);
	struct snd_kcontrol *volume = find_control(f, "PCM Playback Volume", 0);
	unsigned int seconds;

	mock_set("fault=absent");
	for (seconds = 0; seconds < 70; seconds += 5) {
		KUNIT_EXPECT_EQ(test, control_write(volume, 5, 5), -EIO);
		mock_run(5 * USEC_PER_SEC);
	}
	KUNIT_EXPECT_EQ(test, logged(f, "reads FFh"), 2);
}

/* Return: how many interrupts that much sound has cost. */
static unsigned int expect_unharmed(struct kunit *test, unsigned int ms, bool duplex,
				    const char *fault, const char *cause)
{
	struct traffic traffic = { .play_bytes = ms * BYTES_PER_MS, .step_us = 2000,
				   .record_bytes = duplex ? ms * BYTES_PER_MS : 0 };
	struct fixture *f = test->priv;
	unsigned int interrupts;

	f->listening = duplex;
	start(test, NULL, NULL);
	start_traffic(f, &traffic, &usual);
	mock_set("fault=%s", fault);
	mock->interrupts = 0;
	KUNIT_EXPECT_EQ_MSG(test, traffic_run(f, &traffic), 0, "%s", fault);
	interrupts = mock->interrupts;
	expect_played(f, traffic.play_bytes);
	if (duplex)
		expect_recorded(f, &traffic, &usual);
	KUNIT_EXPECT_EQ(test, mock_get("underruns") + mock_get("overruns"), 0);

	/* The interrupt takes over again. */
	mock_set("clear=all");
	mock_run(duplex ? 0 : USEC_PER_SEC);
	mock->interrupts = 0;
	expect_working(f);
	if (!duplex)
		KUNIT_EXPECT_GE_MSG(test, mock->interrupts, 4, "%s", fault);
	expect_log(f, cause);
	return interrupts;
}

static void a_timer_stands_in_for_missing_interrupts(struct kunit *test)
{
	expect_unharmed(test, 100, false, "irq-none", "interrupts have stopped");
	expect_unharmed(test, 100, true, "irq-none", "running from a timer");
	expect_unharmed(test, 200, false, "irq-lost", NULL);
}

static void extra_interrupts_are_ignored(struct kunit *test)
{
	expect_unharmed(test, 300, false, "irq-doubled", NULL);
	expect_unharmed(test, 500, false, "irq-spurious", NULL);
}

static void a_storm_is_masked(struct kunit *test)
{
	/* Unmasked, it would bring over 1500. */
	KUNIT_EXPECT_LE(test, expect_unharmed(test, 120, false, "irq-storm", "storm"), 600);
	KUNIT_EXPECT_LE(test, expect_unharmed(test, 120, true, "irq-storm", "storm"), 600);
}

/* On a line of its own, and on the codec's */
static const struct setting floodable[] = { SETTING_929, SETTING_YAMAHA };

KUNIT_ARRAY_PARAM(floodable, floodable, describe_setting);

static void a_midi_flood_harms_nothing(struct kunit *test)
{
	struct fixture *f = start(test, NULL, NULL);
	u8 got[64];

	midi_open(f, SNDRV_RAWMIDI_LFLG_INPUT);
	mock_set("fault=midi-flood");
	mock_run(100000);
	expect_working(f);

	mock_set("clear=all");
	mock_run(10000);
	while (snd_rawmidi_kernel_read(f->midi.input, got, sizeof(got)) > 0)
		;
	mock_set("midi-in=903c40");
	mock_run(5000);
	KUNIT_EXPECT_EQ(test, snd_rawmidi_kernel_read(f->midi.input, got, sizeof(got)), 3);
	expect_log(f, NULL);
}

static void midi_refuses_to_open_on_a_card_that_reads_ff(struct kunit *test)
{
	struct fixture *f = start(test, NULL, NULL);
	struct snd_rawmidi *rawmidi = find_device(f, SNDRV_DEV_RAWMIDI);
	struct snd_rawmidi_file file;

	mock_set("fault=absent");
	KUNIT_ASSERT_EQ(test, snd_rawmidi_kernel_open(rawmidi, 0, SNDRV_RAWMIDI_LFLG_OPEN, &file),
			-EIO);
	mock_set("clear=all");
	midi_open(f, SNDRV_RAWMIDI_LFLG_OPEN);
	KUNIT_EXPECT_EQ(test, mock_get("midi-uart"), 1);

	/* Closing sends a reset, and waits for a reply that cannot come. */
	mock_set("fault=absent");
	midi_close(f);
	expect_log(f, "reads FFh");
}

static void a_reset_within_a_mode_change_is_noticed(struct kunit *test)
{
	struct fixture *f = start(test, &(struct setting)SETTING_929, NULL);
	unsigned int wss = f->search->hw.res.wss;

	/* The rest of that mode change leaves I9 and MCE as they should be. */
	mock_set("reset=codec");
	mock_run(10000);
	mock_poke(wss + WSS_INDEX, WSS_INDEX_MCE | WSS_INTERFACE);
	mock_poke(wss + WSS_DATA, 0);
	mock_poke(wss + WSS_INDEX, WSS_INTERFACE);
	mock_run(50000);

	expect_working(f);
	expect_log(f, "the codec has been reset");
}

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM(stuck_init_ends_a_stream, each_chip),
	KUNIT_CASE_PARAM(a_card_that_reads_ff_ends_a_stream, each_chip),
	KUNIT_CASE_PARAM(stalled_dma_ends_a_stream, each_chip),
	KUNIT_CASE_PARAM(a_reset_of_the_codec_ends_a_stream, each_chip),
	KUNIT_CASE_PARAM(a_reset_of_the_card_ends_a_stream, placeable_gen_params),
	KUNIT_CASE_PARAM(a_capture_is_ended_likewise, recorders_gen_params),
	KUNIT_CASE_PARAM(a_stuck_codec_fails_calls_until_it_recovers, each_chip),
	KUNIT_CASE_PARAM(a_calibration_that_never_ends_costs_only_a_warning, each_chip),
	KUNIT_CASE_PARAM(a_reset_while_idle_costs_nothing, each_chip),
	KUNIT_CASE(a_reset_within_a_mode_change_is_noticed),
	KUNIT_CASE_PARAM(a_stream_without_wakeups_is_watched_too, each_chip),
	KUNIT_CASE(a_lasting_fault_is_reported_once_a_minute),
	KUNIT_CASE_PARAM(a_timer_stands_in_for_missing_interrupts, each_chip),
	KUNIT_CASE_PARAM(extra_interrupts_are_ignored, each_chip),
	KUNIT_CASE_PARAM(a_storm_is_masked, each_chip),
	KUNIT_CASE_PARAM(a_midi_flood_harms_nothing, floodable_gen_params),
	KUNIT_CASE_PARAM(midi_refuses_to_open_on_a_card_that_reads_ff, each_chip),
	{}
};

static struct kunit_suite fault_suite = { FIXTURE_SUITE("fault", cases) };

kunit_test_suite(fault_suite);
