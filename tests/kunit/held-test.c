// SPDX-License-Identifier: GPL-2.0-or-later
/* Calls that arrive while another call sleeps in the driver. */

#include <linux/jhash.h>
#include <linux/module.h>

#include "held-scene.h"

static unsigned int held_one_in = 150;
module_param(held_one_in, uint, 0444);
MODULE_PARM_DESC(held_one_in, "Play one held-call scene in so many; 1 plays them all");

static unsigned int held_seed = 1;
module_param(held_seed, uint, 0444);
MODULE_PARM_DESC(held_seed, "The seed that picks the held-call scenes");

#define BUSY	(WITH_MIDI | WITH_TIMERS)

static const struct setting opti = SETTING_931;
static const struct setting yamaha = SETTING_YAMAHA;
static const struct setting half_duplex = { "82c929,codec=cs4231", PASSWORD };

static const struct situation situations[] = {
	{ ON_PLAYBACK(PCM_HW_PARAMS), { DROPPED, RUNNING } },
	{ ON_PLAYBACK(PCM_NEW_FORMAT), { PREPARED, CLOSED }, BUSY },
	{ ON_PLAYBACK(PCM_NEW_FORMAT), { PREPARED, RUNNING } },
	{ ON_PLAYBACK(PCM_NEW_FORMAT), { PREPARED, PREPARED }, LINKED },
	{ ON_CAPTURE(PCM_NEW_FORMAT), { PREPARED, PREPARED } },
	{ ON_CAPTURE(PCM_NEW_FORMAT), { RUNNING, OPENED } },
	{ ON_CAPTURE(PCM_NEW_FORMAT), { PAUSED, SET_UP } },
	{ ON_CAPTURE(PCM_NEW_FORMAT), { PREPARED, PREPARED }, LINKED },
	{ ON_PLAYBACK(PCM_PREPARE), { DROPPED, PREPARED } },
	{ ON_PLAYBACK(PCM_PREPARE), { PAUSED, PAUSED }, LINKED },
	{ ON_CAPTURE(PCM_PREPARE), { RUNNING, DROPPED } },
	{ ON_PLAYBACK(PCM_HW_FREE), { DROPPED, PREPARED } },
	{ ON_CAPTURE(PCM_HW_FREE), { DROPPED, DROPPED }, LINKED },
	{ ON_PLAYBACK(PCM_CLOSE), { DROPPED, CLOSED } },
	{ ON_PLAYBACK(PCM_CLOSE), { RUNNING, RUNNING }, LINKED },
	{ ON_CAPTURE(PCM_CLOSE), { PREPARED, DROPPED } },
	{ MIDI_OPEN, { PREPARED, RUNNING }, POLLED_MIDI },
	{ MIDI_CLOSE, { RUNNING, CLOSED }, BUSY },

	{ ON_PLAYBACK(PCM_PREPARE), { PREPARED, PREPARED }, CODEC_RESET },
	{ ON_CAPTURE(PCM_HW_PARAMS), { PREPARED, PREPARED }, CODEC_RESET | LINKED },
	{ CODEC_TIMER_OPEN, { PREPARED, PAUSED }, CODEC_RESET },
	{ MIXER_VOLUME, { RUNNING, CLOSED }, CODEC_RESET | BUSY },
	{ MIXER_VOLUME, { PREPARED, PREPARED }, CODEC_RESET | LINKED },

	{ CARD_DOZE, { CLOSED, CLOSED }, DROWSY },
	{ ON_PLAYBACK(PCM_OPEN), { CLOSED, CLOSED }, DROWSY | ASLEEP },
	{ MIDI_OPEN, { CLOSED, CLOSED }, DROWSY | ASLEEP },
	{ CODEC_TIMER_OPEN, { CLOSED, CLOSED }, DROWSY | ASLEEP },
	{ MIXER_LINE_ON, { CLOSED, CLOSED }, DROWSY | ASLEEP },

	{ CARD_SUSPEND, { RUNNING, PREPARED }, BUSY },
	{ CARD_SUSPEND, { PREPARED, SET_UP }, LINKED },
	{ CARD_RESUME, { RUNNING, SET_UP }, BUSY | SUSPENDED },
	{ CARD_UNBIND, { RUNNING, RUNNING }, BUSY },
};

#define END_OF_SITUATIONS	(situations + ARRAY_SIZE(situations))

static void describe(const struct situation *situation, char *text)
{
	describe_situation(situation, text, KUNIT_PARAM_DESC_SIZE);
}

KUNIT_ARRAY_PARAM(situations, situations, describe);

/* Return: at how many points the situation's call sleeps when nothing disturbs it. */
static unsigned int count_points(struct fixture *f, const struct scene *scene)
{
	const struct scene undisturbed = { scene->setting, scene->situation, NEVER_HELD };

	return play_scene(f, &undisturbed).points;
}

static bool closes_stream(const struct call *call, int direction)
{
	return call == &card_calls[ON_STREAM(direction, PCM_CLOSE)];
}

/* Return: whether the call would get as far as the card. One on a closed file would not. */
static bool can_arrive(const struct situation *situation, const struct call *call)
{
	const struct call *held = &card_calls[situation->held];
	unsigned int number = call - card_calls;
	bool is_open;

	if (call->traits & CALL_ON_STREAM) {
		if (closes_stream(held, call->unit))
			return number == ON_STREAM(call->unit, PCM_OPEN);
		is_open = situation->stages[call->unit] != CLOSED;
		return is_open != (number == ON_STREAM(call->unit, PCM_OPEN));
	}

	switch (number) {
	case MIDI_TRANSFER:
	case MIDI_CLOSE:
		return situation->conditions & WITH_MIDI;
	case CODEC_TIMER_OPEN ... FM_TIMER_CLOSE:
		is_open = situation->conditions & WITH_TIMERS;
		return is_open != (number == CODEC_TIMER_OPEN || number == FM_TIMER_OPEN);
	case CARD_DOZE:
		return situation->conditions & DROWSY;
	default:
		return !(held->traits & call->traits & CALL_BY_CORE);
	}
}

/* Any held_one_in seeds in a row draw every scene once. */
static bool is_drawn(const struct scene *scene)
{
	u32 key[2 + INTRUDERS] = { scene->situation - situations, scene->point };
	unsigned int i, shares = max(held_one_in, 1U);
	const char *card = scene->setting->spec;

	for (i = 0; i < INTRUDERS; i++)
		key[2 + i] = scene->intruders[i] ? scene->intruders[i] - card_calls : CALLS;
	return jhash2(key, ARRAY_SIZE(key), jhash(card, strlen(card), 0)) % shares ==
	       held_seed % shares;
}

/* A trigger matters to a waiting PCM call if it reaches that call's stream. */
static bool is_worth_adding(const struct scene *scene, const struct call *third)
{
	const struct call *second = scene->intruders[0];

	if (!(third->traits & CALL_TRIGGERS) || !can_arrive(scene->situation, third) ||
	    closes_stream(second, third->unit))
		return false;
	return !(second->traits & CALL_ON_STREAM) || second->unit == third->unit ||
	       scene->situation->conditions & LINKED;
}

/* A call that waits does so in much the same way at each point, so three points stand for all. */
static bool is_landmark(unsigned int point, unsigned int points)
{
	return point == 1 || point == points / 2 + 1 || point == points;
}

static void try_third_calls(struct fixture *f, const struct scene *pair)
{
	struct scene plan = *pair;
	const struct call *third;

	for (third = card_calls; third < card_calls + INTRUDING_CALLS; third++) {
		plan.intruders[1] = third;
		if (is_worth_adding(&plan, third) && is_drawn(&plan) &&
		    !play_scene(f, &plan).blocked)
			return;
	}
}

static void try_every_call(struct kunit *test, const struct setting *setting)
{
	const struct situation *situation = test->param_value;
	struct scene plan = { setting, situation };
	struct fixture *f = test->priv;
	const struct call *second;
	unsigned int points;

	points = count_points(f, &plan);
	if (!points)
		kunit_skip(test, "the call does not sleep on this card");

	for (plan.point = 1; plan.point <= points; plan.point++) {
		for (second = card_calls; second < card_calls + INTRUDING_CALLS; second++) {
			if (!can_arrive(situation, second))
				continue;
			plan.intruders[0] = second;
			if (is_drawn(&plan) && !play_scene(f, &plan).blocked)
				continue;
			if (second->traits & CALL_WAITS && is_landmark(plan.point, points))
				try_third_calls(f, &plan);
		}
	}
}

static void calls_overlap_on_opti(struct kunit *test)
{
	try_every_call(test, &opti);
}

static void calls_overlap_on_yamaha(struct kunit *test)
{
	try_every_call(test, &yamaha);
}

static OPTI_YMF_GENERATOR(each_single_stream)
{
	const struct situation *next = previous;

	for (next = next ? next + 1 : situations; next < END_OF_SITUATIONS; next++) {
		if (next->stages[CAPTURE] == CLOSED) {
			describe(next, description);
			return next;
		}
	}
	return NULL;
}

static void calls_overlap_in_half_duplex(struct kunit *test)
{
	try_every_call(test, &half_duplex);
}

/* ALSA keeps a start out of these three calls, but not the start that a drain makes. */
static void drain_starts_no_stream_that_is_being_changed(struct kunit *test)
{
	static const enum stream_call changes[] = { PCM_HW_FREE, PCM_HW_PARAMS, PCM_PREPARE };
	static const struct situation mode_change = {
		ON_CAPTURE(PCM_NEW_FORMAT), { PREPARED, OPENED },
	};
	struct scene plan = { &opti, &mode_change };
	unsigned int i, blocked = 0, points = count_points(test->priv, &plan);

	plan.intruders[1] = &card_calls[ON_PLAYBACK(PCM_DRAIN)];
	for (plan.point = 1; plan.point <= points; plan.point++) {
		for (i = 0; i < ARRAY_SIZE(changes); i++) {
			plan.intruders[0] = &card_calls[ON_PLAYBACK(changes[i])];
			blocked += play_scene(test->priv, &plan).blocked;
		}
	}
	KUNIT_EXPECT_GT_MSG(test, blocked, 0, "no drain has met a call that was waiting");
}

/* ALSA suspends no member of this group, so the drain finds playback still prepared. */
static void drain_that_waits_for_a_resume_is_not_left_standing(struct kunit *test)
{
	static const struct situation suspend = { CARD_SUSPEND, { PREPARED, SET_UP }, LINKED };
	const struct scene plan = { &yamaha, &suspend, 1, { &card_calls[ON_CAPTURE(PCM_DRAIN)] } };

	KUNIT_EXPECT_TRUE(test, play_scene(test->priv, &plan).blocked);
}

static struct kunit_case held_cases[] = {
	KUNIT_CASE(drain_starts_no_stream_that_is_being_changed),
	KUNIT_CASE(drain_that_waits_for_a_resume_is_not_left_standing),
	KUNIT_CASE_PARAM(calls_overlap_on_opti, situations_gen_params),
	KUNIT_CASE_PARAM(calls_overlap_on_yamaha, situations_gen_params),
	KUNIT_CASE_PARAM(calls_overlap_in_half_duplex, each_single_stream),
	{}
};

static struct kunit_suite held_suite = {
	.name = "opti-ymf-held",
	.init = scenes_init,
	.exit = scenes_exit,
	.test_cases = held_cases,
};

kunit_test_suite(held_suite);
