// SPDX-License-Identifier: GPL-2.0-or-later
/* Setting up one scene of the held-call test, playing it, and judging what it leaves. */

#include <linux/debug_locks.h>
#include <linux/delay.h>
#include <linux/kdebug.h>
#include <linux/panic_notifier.h>
#include <linux/pm_runtime.h>

#include "held-scene.h"
#include "mock-watch.h"

/* Autosuspend runs on the kernel's clock, so the card sleeps only when a call says so. */
#define IDLE_SECONDS		3600
#define IDLE_TRIES		100
#define IDLE_RETRY_MS		20
#define POWER_ON_US		10000
/* A FIFO fills or empties in this time. */
#define FIFO_US			3000
/* This is too short for the driver's watchdog to cover up a lost start with an xrun. */
#define WATCH_US		5000
#define SCENES_PER_PLAYBACK	64
#define MAX_REPORTS		6

/* Nothing here is on a stack or freed with the test, since a call that hangs goes on using it. */
static struct {
	char name[384];
	struct caller held;
	struct caller intruders[INTRUDERS];
	struct caller helper;
	bool was_paused;
	bool failed;
	unsigned int scenes;
	unsigned int unheld;
	unsigned int failures;
} now;

static bool a_call_hangs;

static const char * const directions[] = { "playback", "capture" };

void describe_situation(const struct situation *situation, char *text, size_t size)
{
	static const char * const stages[] = {
		"closed", "open", "set up", "prepared", "running", "paused", "dropped",
	};
	static const char * const conditions[] = {
		"linked", "MIDI", "timers", "polled", "codec reset", "drowsy", "asleep",
		"suspended",
	};
	unsigned int i, length;

	length = scnprintf(text, size, "%s (%s/%s", card_calls[situation->held].name,
			   stages[situation->stages[PLAYBACK]], stages[situation->stages[CAPTURE]]);
	for (i = 0; i < ARRAY_SIZE(conditions); i++)
		if (situation->conditions & BIT(i))
			length += scnprintf(text + length, size - length, ", %s", conditions[i]);
	scnprintf(text + length, size - length, ")");
}

static __printf(1, 2) void extend_name(const char *format, ...)
{
	size_t length = strlen(now.name);
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(now.name + length, sizeof(now.name) - length, format, arguments);
	va_end(arguments);
}

static __printf(2, 3) void fail_scene(struct fixture *f, const char *format, ...)
{
	va_list arguments;
	struct va_format message = { format, &arguments };
	char text[200];

	if (now.failed)
		return;
	now.failed = true;
	if (++now.failures > MAX_REPORTS)
		return;
	va_start(arguments, format);
	snprintf(text, sizeof(text), "%pV", &message);
	va_end(arguments);
	KUNIT_FAIL(f->test, "%s: %s", now.name, text);
}

static int name_last_scene(struct notifier_block *block, unsigned long event, void *data)
{
	pr_emerg("opti-ymf-held: the scene was %s\n", now.name);
	return NOTIFY_DONE;
}

static int name_scene_of_oops(struct notifier_block *block, unsigned long event, void *data)
{
	return event == DIE_OOPS ? name_last_scene(block, event, data) : NOTIFY_DONE;
}

static struct notifier_block panic_block = { .notifier_call = name_last_scene };
static struct notifier_block oops_block = { .notifier_call = name_scene_of_oops };

int scenes_init(struct kunit *test)
{
	int err;

	if (a_call_hangs)
		return -EDEADLK;
	err = fixture_init(test);
	if (err)
		return err;
	memset(&now, 0, sizeof(now));
	atomic_notifier_chain_register(&panic_notifier_list, &panic_block);
	register_die_notifier(&oops_block);
	calls_begin(test->priv);
	return 0;
}

void scenes_exit(struct kunit *test)
{
	if (!test->priv)
		return;
	kunit_info(test, "%u scenes, of which %u failed and %u did not reach their point\n",
		   now.scenes, now.failures, now.unheld);
	/* Unbinding would wait for the call that hangs. */
	if (!a_call_hangs) {
		calls_end();
		fixture_exit(test);
	}
	unregister_die_notifier(&oops_block);
	atomic_notifier_chain_unregister(&panic_notifier_list, &panic_block);
}

static void bind_card(struct fixture *f, const struct scene *scene)
{
	/* The mock device has no driver to take the callbacks from. */
	static struct dev_pm_domain domain;

	plug(f, scene->setting, NULL);
	f->request.bus = holding_bus();
	if (scene->situation->conditions & POLLED_MIDI)
		f->request.options.mpu_irq = OPTI_YMF_NONE;
	if (scene->situation->conditions & DROWSY) {
		domain.ops = opti_ymf_pm_ops;
		f->node->dev.pm_domain = &domain;
		f->request.options.power_save = IDLE_SECONDS;
		f->request.options.power_mode = SLEEP_DOWN;
	}
	probe(f);
	calls_aim();
}

static void need(struct fixture *f, unsigned int call)
{
	KUNIT_ASSERT_GE_MSG(f->test, make_call(call), 0, "%s: setting up, in %s", now.name,
			    card_calls[call].name);
}

static void arrange_streams(struct fixture *f, const struct situation *situation)
{
	static const enum stream_call steps[] = {
		[OPENED] = PCM_OPEN, [SET_UP] = PCM_HW_PARAMS, [PREPARED] = PCM_PREPARE,
	};
	bool linked = situation->conditions & LINKED;
	const enum stage *stages = situation->stages;
	int direction, stage;

	for (stage = OPENED; stage <= PREPARED; stage++)
		for (direction = PLAYBACK; direction <= CAPTURE; direction++)
			if (stages[direction] >= stage || linked)
				need(f, ON_STREAM(direction, steps[stage]));
	if (stages[PLAYBACK] >= PREPARED)
		KUNIT_ASSERT_EQ(f->test, fill_playback(), 0);
	if (linked)
		need(f, ON_PLAYBACK(PCM_LINK));
	/* Only streams in the same state can be linked. */
	if (linked && stages[CAPTURE] == SET_UP)
		need(f, ON_CAPTURE(PCM_HW_PARAMS));

	/* In a group, capture follows playback. */
	for (direction = PLAYBACK; direction <= (linked ? PLAYBACK : CAPTURE); direction++) {
		if (stages[direction] < RUNNING)
			continue;
		need(f, ON_STREAM(direction, PCM_START));
		mock_run(FIFO_US);
		if (stages[direction] == PAUSED)
			need(f, ON_STREAM(direction, PCM_PAUSE));
		if (stages[direction] == DROPPED)
			need(f, ON_STREAM(direction, PCM_DROP));
	}
}

/* The kernel probes a new game port in the background, which keeps the card awake a while. */
static void put_to_sleep(struct fixture *f)
{
	unsigned int tries = IDLE_TRIES;

	while (make_call(CARD_DOZE) < 0 && --tries)
		msleep(IDLE_RETRY_MS);
	KUNIT_ASSERT_EQ_MSG(f->test, mock_get("asleep"), 1, "%s: setting up", now.name);
}

static void arrange(struct fixture *f, const struct situation *situation)
{
	unsigned int conditions = situation->conditions;

	need(f, MIXER_LINE_OFF);
	if (conditions & DROWSY) {
		put_to_sleep(f);
		if (!(conditions & ASLEEP))
			KUNIT_ASSERT_GE(f->test, pm_runtime_resume(&f->node->dev), 0);
	}
	if (conditions & WITH_MIDI)
		need(f, MIDI_OPEN);
	arrange_streams(f, situation);
	if (conditions & WITH_TIMERS && card_has_timer(CODEC_TIMER)) {
		need(f, CODEC_TIMER_OPEN);
		need(f, CODEC_TIMER_START);
	}
	if (conditions & WITH_TIMERS && card_has_timer(FM_TIMER_1)) {
		need(f, FM_TIMER_OPEN);
		need(f, FM_TIMER_START);
	}
	if (conditions & CODEC_RESET)
		mock_set("reset=codec");
	if (conditions & SUSPENDED) {
		need(f, CARD_SUSPEND);
		mock_power_cycle();
		mock_run(POWER_ON_US);
	}
	now.was_paused = situation->stages[PLAYBACK] == PAUSED;
}

static struct snd_pcm_runtime *runtime_of(struct fixture *f, int direction)
{
	return f->search ? f->pcm->streams[direction].substream->runtime : NULL;
}

/* A stream that is closed counts as one that is open and no more. */
static snd_pcm_state_t state_of(struct fixture *f, int direction)
{
	struct snd_pcm_runtime *runtime = runtime_of(f, direction);

	return runtime ? runtime->state : SNDRV_PCM_STATE_OPEN;
}

static void check_buffers(struct fixture *f, unsigned int moved)
{
	struct snd_pcm_runtime *runtime;
	int direction;

	for (direction = PLAYBACK; direction <= CAPTURE; direction++) {
		if (!(moved & BIT(direction)))
			continue;
		runtime = runtime_of(f, direction);
		if (!runtime || !runtime->dma_area)
			fail_scene(f, "DMA runs for %s with no buffer", directions[direction]);
	}
}

static bool is_started(snd_pcm_state_t state)
{
	return state == SNDRV_PCM_STATE_RUNNING || state == SNDRV_PCM_STATE_DRAINING;
}

/* A pause leaves the codec's playback on, and ALSA can leave a pause without a trigger. */
static bool may_be_enabled(struct fixture *f, int direction)
{
	snd_pcm_state_t state = state_of(f, direction);

	return is_started(state) || (direction == PLAYBACK && now.was_paused &&
				     runtime_of(f, direction) && state != SNDRV_PCM_STATE_PREPARED);
}

/* ALSA has already stopped a capture stream that is draining. */
static bool must_move(struct fixture *f, int direction)
{
	snd_pcm_state_t state = state_of(f, direction);

	return direction == PLAYBACK ? is_started(state) : state == SNDRV_PCM_STATE_RUNNING;
}

static void check_streams(struct fixture *f)
{
	static const char * const enables[] = { "playing", "capturing" };
	snd_pcm_state_t before[2];
	unsigned int moved;
	int direction;

	check_buffers(f, mock_watch_dma(FIFO_US));
	for (direction = PLAYBACK; direction <= CAPTURE; direction++)
		before[direction] = state_of(f, direction);
	moved = mock_watch_dma(WATCH_US);
	check_buffers(f, moved);

	for (direction = PLAYBACK; direction <= CAPTURE; direction++) {
		int state = (__force int)state_of(f, direction);

		if (mock_get(enables[direction]) && !may_be_enabled(f, direction))
			fail_scene(f, "the codec is %s in state %d", enables[direction], state);
		if (moved & BIT(direction) && !is_started(before[direction]))
			fail_scene(f, "DMA runs for %s in state %d", directions[direction], state);
		if (!(moved & BIT(direction)) && must_move(f, direction))
			fail_scene(f, "%s stands still in state %d", directions[direction], state);
	}
}

static void await(struct fixture *f, struct caller *caller)
{
	if (caller_await(caller))
		return;
	a_call_hangs = true;
	KUNIT_FAIL_AND_ABORT(f->test, "%s: %s does not return", now.name, caller->call->name);
}

static void finish(struct fixture *f, struct caller *caller)
{
	if (!caller->call)
		return;
	await(f, caller);
	if (caller->result < 0)
		extend_name("; %s gave %d", caller->call->name, caller->result);
	else if (caller->call == &card_calls[ON_PLAYBACK(PCM_PAUSE)] ||
		 caller->call == &card_calls[ON_CAPTURE(PCM_PAUSE)])
		now.was_paused = true;
	caller_reap(caller);
}

/* The call gets a thread so that the test outlives it if it hangs. */
static void help(struct fixture *f, unsigned int call)
{
	caller_start(f->test, &now.helper, &card_calls[call], NEVER_HELD);
	finish(f, &now.helper);
}

static struct caller *caller_of(unsigned int call)
{
	unsigned int i;

	for (i = 0; i < INTRUDERS; i++)
		if (now.intruders[i].call == &card_calls[call])
			return &now.intruders[i];
	return now.held.call == &card_calls[call] ? &now.held : NULL;
}

/* Calls may wait for a resume, and an unbind waits for the files that the other calls leave. */
static void finish_all(struct fixture *f)
{
	struct caller *callers[] = { &now.held, &now.intruders[0], &now.intruders[1] };
	struct caller *suspend = caller_of(CARD_SUSPEND), *unbind = caller_of(CARD_UNBIND);
	unsigned int i;

	if (suspend) {
		finish(f, suspend);
		for (i = 0; i < ARRAY_SIZE(callers); i++)
			if (callers[i]->call)
				caller_settle(callers[i]);
		if (mock_watch_dma(FIFO_US) || mock_get("playing") || mock_get("capturing"))
			fail_scene(f, "a stream runs on a suspended card");
		help(f, CARD_RESUME);
	}
	for (i = 0; i < ARRAY_SIZE(callers); i++)
		if (callers[i] != unbind)
			finish(f, callers[i]);
	if (unbind) {
		help(f, CLOSE_ALL);
		finish(f, unbind);
	}
}

static bool intrude(struct fixture *f, const struct scene *scene)
{
	bool blocked = false;
	unsigned int i;

	extend_name(", held at point %u (%pS)", scene->point, (void *)now.held.place);
	for (i = 0; i < INTRUDERS && scene->intruders[i]; i++) {
		extend_name(", then %s", scene->intruders[i]->name);
		caller_start(f->test, &now.intruders[i], scene->intruders[i], NEVER_HELD);
		if (caller_settle(&now.intruders[i]))
			continue;
		extend_name(" (waits)");
		blocked |= !i;
	}
	/* Interrupts and timers intrude too. An unbind may have freed the PCM by now. */
	if (caller_of(CARD_UNBIND))
		mock_run(FIFO_US);
	else
		check_buffers(f, mock_watch_dma(FIFO_US));
	caller_let_go(&now.held);
	return blocked;
}

static unsigned int kernel_complaints(void)
{
	return test_taint(TAINT_WARN) + test_taint(TAINT_BAD_PAGE) + !debug_locks;
}

static void check_mock(struct fixture *f)
{
	char fault[160];

	if (mock_take_fault(fault, sizeof(fault)))
		fail_scene(f, "%s", fault);
}

static void check_card_works(struct fixture *f)
{
	bool had_failed = f->test->status == KUNIT_FAILURE;

	expect_working(f);
	if (!had_failed && f->test->status == KUNIT_FAILURE)
		fail_scene(f, "the card has stopped working, in this scene or shortly before");
}

struct scene_outcome play_scene(struct fixture *f, const struct scene *scene)
{
	unsigned int complaints = kernel_complaints();
	struct scene_outcome outcome = {};

	now.scenes++;
	now.failed = false;
	describe_situation(scene->situation, now.name, sizeof(now.name));
	extend_name(" on %s", scene->setting->spec);
	if (!f->search)
		bind_card(f, scene);
	arrange(f, scene->situation);
	kmsg_dump_rewind(&f->log);
	f->log.cur_seq = f->log.next_seq;

	caller_start(f->test, &now.held, &card_calls[scene->situation->held], scene->point);
	/* An unbind goes on only when programs have closed their files. */
	if (caller_of(CARD_UNBIND) && !caller_settle(&now.held) && !now.held.held)
		help(f, CLOSE_ALL);
	await(f, &now.held);
	if (now.held.held)
		outcome.blocked = intrude(f, scene);
	else if (scene->point != NEVER_HELD)
		now.unheld++;
	finish_all(f);
	outcome.points = now.held.points;

	check_streams(f);
	help(f, CLOSE_ALL);
	if (mock_get("playing") || mock_get("capturing") || !mock_dma_is_masked())
		fail_scene(f, "the codec or a DMA channel is left on after the last close");
	if (!f->search && !mock_holds_nothing())
		fail_scene(f, "the unbind has left something claimed");
	if (f->search && !now.failed && now.scenes % SCENES_PER_PLAYBACK == 2)
		check_card_works(f);
	check_mock(f);
	if (!(scene->situation->conditions & CODEC_RESET) && logged(f, "%s", ""))
		fail_scene(f, "the driver has complained of a healthy card");
	if (kernel_complaints() != complaints)
		fail_scene(f, "the kernel has complained");

	/* The next scene must not inherit the damage. */
	if (now.failed && f->search) {
		help(f, CARD_UNBIND);
		check_mock(f);
	}
	return outcome;
}
