// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The calls that a card can get. Each takes the references and the locks that
 * its system call would take, so that only overlaps which can happen do happen.
 * A close, for one, takes effect when the last call on that file has returned.
 */

#include <linux/fdtable.h>
#include <linux/file.h>
#include <linux/fs.h>
#include <linux/mount.h>
#include <linux/pm_runtime.h>
#include <sound/pcm_params.h>

#include "fixture-calls.h"

/* A slow stream costs the models little, and its ring outlasts a scene. */
#define RATE		8000
#define PERIOD_FRAMES	128
#define PERIODS		32
#define TRANSFER_FRAMES	16
#define TIMER_NS	(5 * NSEC_PER_MSEC)

/* The PCM files come first, by direction. */
enum { MIDI_FILE = 2, CONTROL_FILE, FILES };

static struct fixture *fixture;
static struct vfsmount *devices;
static int card_number;
static bool suspended;
static unsigned long present_timers;

static DEFINE_SPINLOCK(files_lock);
static struct file *files[FILES];

/* ALSA has such a lock for each open timer file. */
static struct mutex timer_locks[TIMERS];
static struct snd_timer_instance *timers[TIMERS];

static struct file *open_node(int which)
{
	static const char * const kinds[FILES] = { "pcm", "pcm", "midi", "control" };
	static const char * const suffixes[FILES] = { "D0p", "D0c", "D0", "" };
	char path[32];

	snprintf(path, sizeof(path), "snd/%sC%d%s", kinds[which], card_number, suffixes[which]);
	return file_open_root_mnt(devices, path, O_RDWR | O_NONBLOCK, 0);
}

static struct file *exchange_file(int which, struct file *file)
{
	guard(spinlock)(&files_lock);
	swap(files[which], file);
	return file;
}

static struct file *borrow_file(int which)
{
	guard(spinlock)(&files_lock);
	return files[which] ? get_file(files[which]) : NULL;
}

DEFINE_FREE(file, struct file *, close_device_file(&_T))

static int open_file(const struct call *call)
{
	struct file *file = open_node(call->unit);

	if (IS_ERR(file))
		return PTR_ERR(file);
	file = exchange_file(call->unit, file);
	close_device_file(&file);
	return 0;
}

static int close_file(const struct call *call)
{
	struct file *file __free(file) = exchange_file(call->unit, NULL);

	return file ? 0 : -EBADF;
}

static struct snd_pcm_substream *substream_of(struct file *file)
{
	return ((struct snd_pcm_file *)file->private_data)->substream;
}

static int file_ioctl(int direction, unsigned int command, unsigned long argument)
{
	struct file *file __free(file) = borrow_file(direction);

	return file ? file->f_op->unlocked_ioctl(file, command, argument) : -EBADF;
}

static int pcm_ioctl(const struct call *call)
{
	return file_ioctl(call->unit, call->argument, 0);
}

static int pcm_pause(const struct call *call)
{
	return file_ioctl(call->unit, SNDRV_PCM_IOCTL_PAUSE, call->argument);
}

static int pcm_link(const struct call *call)
{
	struct file *other __free(file) = borrow_file(!call->unit);
	int err, fd = other ? get_unused_fd_flags(O_CLOEXEC) : -EBADF;

	if (fd < 0)
		return fd;
	fd_install(fd, get_file(other));
	err = file_ioctl(call->unit, SNDRV_PCM_IOCTL_LINK, fd);
	close_fd(fd);
	return err;
}

/* ALSA's kernel interface leaves out these first steps of every ioctl. */
static int enter_card(struct snd_card *card)
{
	return card->shutdown ? -ENODEV : snd_power_wait(card);
}

static int pcm_hw_params(const struct call *call)
{
	const unsigned int values[][2] = {
		{ SNDRV_PCM_HW_PARAM_RATE, RATE }, { SNDRV_PCM_HW_PARAM_CHANNELS, 2 },
		{ SNDRV_PCM_HW_PARAM_PERIOD_SIZE, PERIOD_FRAMES },
		{ SNDRV_PCM_HW_PARAM_PERIODS, PERIODS },
	};
	struct snd_pcm_hw_params *params __free(kfree) = kmalloc(sizeof(*params), GFP_KERNEL);
	struct file *file __free(file) = borrow_file(call->unit);
	struct snd_mask *mask;
	unsigned int i;
	int err;

	if (!file || !params)
		return file ? -ENOMEM : -EBADF;
	err = enter_card(substream_of(file)->pcm->card);
	if (err)
		return err;

	_snd_pcm_hw_params_any(params);
	mask = hw_param_mask(params, SNDRV_PCM_HW_PARAM_ACCESS);
	snd_mask_leave(mask, (__force unsigned int)SNDRV_PCM_ACCESS_RW_INTERLEAVED);
	snd_mask_leave(hw_param_mask(params, SNDRV_PCM_HW_PARAM_FORMAT), call->argument);
	for (i = 0; i < ARRAY_SIZE(values); i++)
		*hw_param_interval(params, values[i][0]) = (struct snd_interval) {
			.min = values[i][1], .max = values[i][1], .integer = 1,
		};
	return snd_pcm_kernel_ioctl(substream_of(file), SNDRV_PCM_IOCTL_HW_PARAMS, params);
}

static int pcm_transfer(const struct call *call)
{
	struct file *file __free(file) = borrow_file(call->unit);
	u32 frames[TRANSFER_FRAMES] = {};
	int err = file ? enter_card(substream_of(file)->pcm->card) : -EBADF;

	if (err)
		return err;
	if (substream_of(file)->runtime->state == SNDRV_PCM_STATE_OPEN)
		return -EBADFD;
	if (call->unit == PLAYBACK)
		return snd_pcm_kernel_write(substream_of(file), frames, TRANSFER_FRAMES);
	return snd_pcm_kernel_read(substream_of(file), frames, TRANSFER_FRAMES);
}

int fill_playback(void)
{
	static const u32 frames[PERIOD_FRAMES * (PERIODS - 1)];
	struct snd_pcm_substream *substream = substream_of(files[PLAYBACK]);
	snd_pcm_sframes_t written;

	substream->runtime->start_threshold = substream->runtime->buffer_size;
	written = snd_pcm_kernel_write(substream, frames, ARRAY_SIZE(frames));
	/* The next write starts the stream. */
	substream->runtime->start_threshold = 1;
	return min(written, 0L);
}

static int midi_transfer(const struct call *call)
{
	struct file *file __free(file) = borrow_file(MIDI_FILE);
	u8 bytes[] = { 0x90, 0x3c, 0x40 };
	struct snd_rawmidi_file *midi;

	if (!file)
		return -EBADF;
	midi = file->private_data;
	if (midi->rmidi->card->shutdown)
		return -ENODEV;
	snd_rawmidi_kernel_write(midi->output, bytes, sizeof(bytes));
	return snd_rawmidi_kernel_read(midi->input, bytes, sizeof(bytes));
}

bool card_has_timer(int timer)
{
	return test_bit(timer, &present_timers);
}

static int timer_open(const struct call *call)
{
	struct snd_timer_id id = {
		.dev_class = SNDRV_TIMER_CLASS_CARD,
		.dev_sclass = SNDRV_TIMER_SCLASS_NONE,
		.card = card_number,
		.device = call->unit,
	};
	struct snd_timer_instance *instance;
	int err;

	guard(mutex)(&timer_locks[call->unit]);
	if (timers[call->unit] || !card_has_timer(call->unit))
		return -EBUSY;
	instance = snd_timer_instance_new("opti-ymf-test");
	if (!instance)
		return -ENOMEM;
	instance->flags |= SNDRV_TIMER_IFLG_AUTO | SNDRV_TIMER_IFLG_FAST;
	err = snd_timer_open(instance, &id, 0);
	if (err)
		snd_timer_instance_free(instance);
	else
		timers[call->unit] = instance;
	return err;
}

static int timer_start(const struct call *call)
{
	unsigned long resolution;

	guard(mutex)(&timer_locks[call->unit]);
	resolution = snd_timer_resolution(timers[call->unit]);
	return resolution ? snd_timer_start(timers[call->unit], TIMER_NS / resolution) : -EBADF;
}

static int timer_stop(const struct call *call)
{
	guard(mutex)(&timer_locks[call->unit]);
	return timers[call->unit] ? snd_timer_stop(timers[call->unit]) : -EBADF;
}

static int timer_close(const struct call *call)
{
	guard(mutex)(&timer_locks[call->unit]);
	if (!timers[call->unit])
		return -EBADF;
	snd_timer_close(timers[call->unit]);
	snd_timer_instance_free(timers[call->unit]);
	timers[call->unit] = NULL;
	return 0;
}

/* The control gets the bits of its value that are in @keep, with those in @flip inverted. */
static int change_control(const char *name, long keep, long flip)
{
	struct snd_ctl_elem_value *value __free(kfree) = kzalloc(sizeof(*value), GFP_KERNEL);
	struct file *file __free(file) = borrow_file(CONTROL_FILE);
	struct snd_kcontrol *control;
	struct snd_card *card;
	long *sides;
	int err;

	if (!file || !value)
		return file ? -ENOMEM : -EBADF;
	card = ((struct snd_ctl_file *)file->private_data)->card;
	if (card->shutdown)
		return -ENODEV;
	control = snd_ctl_find_id_mixer(card, name);
	if (!control)
		return -ENOENT;

	err = snd_power_ref_and_wait(card);
	if (!err) {
		guard(rwsem_write)(&card->controls_rwsem);
		control->get(control, value);
		sides = value->value.integer.value;
		sides[0] = (sides[0] & keep) ^ flip;
		sides[1] = sides[0];
		err = control->put(control, value);
	}
	snd_power_unref(card);
	return err;
}

static int mixer_volume(const struct call *call)
{
	return change_control("PCM Playback Volume", ~0L, 1);
}

/* An input that is heard wakes the card, and keeps it awake. */
static int mixer_line(const struct call *call)
{
	return change_control("Line Playback Switch", 0, call->argument);
}

static int card_idle(const struct call *call)
{
	return pm_runtime_suspend(&fixture->node->dev);
}

static int card_suspend(const struct call *call)
{
	suspended = true;
	suspend_card(fixture);
	return 0;
}

static int card_resume(const struct call *call)
{
	opti_ymf_resume(fixture->search);
	suspended = false;
	return 0;
}

static int card_unbind(const struct call *call)
{
	/* An unbind waits for every file, and a mixer program would now close its own. */
	struct file *control = exchange_file(CONTROL_FILE, NULL);

	close_device_file(&control);
	opti_ymf_remove(fixture->search);
	fixture->search = NULL;
	present_timers = 0;
	return 0;
}

static int close_all(const struct call *call)
{
	make_call(ON_PLAYBACK(PCM_CLOSE));
	make_call(ON_CAPTURE(PCM_CLOSE));
	make_call(MIDI_CLOSE);
	make_call(CODEC_TIMER_CLOSE);
	make_call(FM_TIMER_CLOSE);
	return 0;
}

#define FORMAT(name)	((__force unsigned int)SNDRV_PCM_FORMAT_##name)

#define PLAY(number, name, make, argument, traits) \
	[ON_PLAYBACK(number)] = { "playback " name, make, PLAYBACK, argument, \
		CALL_ON_STREAM | (traits) }
#define RECORD(number, name, make, argument, traits) \
	[ON_CAPTURE(number)] = { "capture " name, make, CAPTURE, argument, \
		CALL_ON_STREAM | (traits) }

const struct call card_calls[CALLS] = {
	PLAY(PCM_OPEN, "open", open_file, 0, CALL_WAITS),
	PLAY(PCM_HW_PARAMS, "hw_params", pcm_hw_params, FORMAT(S16_LE), CALL_WAITS),
	PLAY(PCM_NEW_FORMAT, "new format", pcm_hw_params, FORMAT(U8), CALL_WAITS),
	PLAY(PCM_HW_FREE, "hw_free", pcm_ioctl, SNDRV_PCM_IOCTL_HW_FREE, CALL_WAITS),
	PLAY(PCM_PREPARE, "prepare", pcm_ioctl, SNDRV_PCM_IOCTL_PREPARE, CALL_WAITS),
	PLAY(PCM_RESET, "reset", pcm_ioctl, SNDRV_PCM_IOCTL_RESET, 0),
	PLAY(PCM_START, "start", pcm_ioctl, SNDRV_PCM_IOCTL_START, CALL_TRIGGERS),
	PLAY(PCM_DROP, "drop", pcm_ioctl, SNDRV_PCM_IOCTL_DROP, CALL_TRIGGERS),
	PLAY(PCM_DRAIN, "drain", pcm_ioctl, SNDRV_PCM_IOCTL_DRAIN, CALL_TRIGGERS),
	PLAY(PCM_PAUSE, "pause", pcm_pause, true, CALL_TRIGGERS),
	PLAY(PCM_RELEASE, "pause release", pcm_pause, false, CALL_TRIGGERS),
	PLAY(PCM_XRUN, "xrun", pcm_ioctl, SNDRV_PCM_IOCTL_XRUN, CALL_TRIGGERS),
	PLAY(PCM_HWSYNC, "hwsync", pcm_ioctl, SNDRV_PCM_IOCTL_HWSYNC, 0),
	PLAY(PCM_LINK, "link", pcm_link, 0, 0),
	PLAY(PCM_UNLINK, "unlink", pcm_ioctl, SNDRV_PCM_IOCTL_UNLINK, 0),
	PLAY(PCM_TRANSFER, "transfer", pcm_transfer, 0, CALL_TRIGGERS),
	PLAY(PCM_CLOSE, "close", close_file, 0, CALL_WAITS),

	RECORD(PCM_OPEN, "open", open_file, 0, CALL_WAITS),
	RECORD(PCM_HW_PARAMS, "hw_params", pcm_hw_params, FORMAT(S16_LE), CALL_WAITS),
	RECORD(PCM_NEW_FORMAT, "new format", pcm_hw_params, FORMAT(U8), CALL_WAITS),
	RECORD(PCM_HW_FREE, "hw_free", pcm_ioctl, SNDRV_PCM_IOCTL_HW_FREE, CALL_WAITS),
	RECORD(PCM_PREPARE, "prepare", pcm_ioctl, SNDRV_PCM_IOCTL_PREPARE, CALL_WAITS),
	RECORD(PCM_RESET, "reset", pcm_ioctl, SNDRV_PCM_IOCTL_RESET, 0),
	RECORD(PCM_START, "start", pcm_ioctl, SNDRV_PCM_IOCTL_START, CALL_TRIGGERS),
	RECORD(PCM_DROP, "drop", pcm_ioctl, SNDRV_PCM_IOCTL_DROP, CALL_TRIGGERS),
	RECORD(PCM_DRAIN, "drain", pcm_ioctl, SNDRV_PCM_IOCTL_DRAIN, CALL_TRIGGERS),
	RECORD(PCM_PAUSE, "pause", pcm_pause, true, CALL_TRIGGERS),
	RECORD(PCM_RELEASE, "pause release", pcm_pause, false, CALL_TRIGGERS),
	RECORD(PCM_XRUN, "xrun", pcm_ioctl, SNDRV_PCM_IOCTL_XRUN, CALL_TRIGGERS),
	RECORD(PCM_HWSYNC, "hwsync", pcm_ioctl, SNDRV_PCM_IOCTL_HWSYNC, 0),
	RECORD(PCM_LINK, "link", pcm_link, 0, 0),
	RECORD(PCM_UNLINK, "unlink", pcm_ioctl, SNDRV_PCM_IOCTL_UNLINK, 0),
	RECORD(PCM_TRANSFER, "transfer", pcm_transfer, 0, CALL_TRIGGERS),
	RECORD(PCM_CLOSE, "close", close_file, 0, CALL_WAITS),

	[MIDI_OPEN]	    = { "MIDI open", open_file, MIDI_FILE, 0, CALL_WAITS },
	[MIDI_TRANSFER]	    = { "MIDI transfer", midi_transfer },
	[MIDI_CLOSE]	    = { "MIDI close", close_file, MIDI_FILE },
	[CODEC_TIMER_OPEN]  = { "codec timer open", timer_open, CODEC_TIMER, 0, CALL_WAITS },
	[CODEC_TIMER_START] = { "codec timer start", timer_start, CODEC_TIMER },
	[CODEC_TIMER_STOP]  = { "codec timer stop", timer_stop, CODEC_TIMER },
	[CODEC_TIMER_CLOSE] = { "codec timer close", timer_close, CODEC_TIMER },
	[FM_TIMER_OPEN]	    = { "FM timer open", timer_open, FM_TIMER_1 },
	[FM_TIMER_START]    = { "FM timer start", timer_start, FM_TIMER_1 },
	[FM_TIMER_STOP]	    = { "FM timer stop", timer_stop, FM_TIMER_1 },
	[FM_TIMER_CLOSE]    = { "FM timer close", timer_close, FM_TIMER_1 },
	[MIXER_VOLUME]	    = { "volume write", mixer_volume, 0, 0, CALL_WAITS },
	[MIXER_LINE_ON]	    = { "line on", mixer_line, 0, true },
	[MIXER_LINE_OFF]    = { "line off", mixer_line, 0, false },
	[CARD_DOZE]	    = { "idle sleep", card_idle },
	[CARD_SUSPEND]	    = { "suspend", card_suspend, 0, 0, CALL_BY_CORE | CALL_WAITS },
	[CARD_RESUME]	    = { "resume", card_resume, 0, 0, CALL_BY_CORE },
	[CARD_UNBIND]	    = { "unbind", card_unbind, 0, 0, CALL_BY_CORE },
	[CLOSE_ALL]	    = { "closing all", close_all },
};

void calls_begin(struct fixture *f)
{
	struct file_system_type *devtmpfs = get_fs_type("devtmpfs");
	struct vfsmount *mount;
	int timer;

	KUNIT_ASSERT_NOT_NULL_MSG(f->test, devtmpfs, "these tests need CONFIG_DEVTMPFS");
	mount = kern_mount(devtmpfs);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(f->test, mount);
	devices = mount;
	fixture = f;
	for (timer = 0; timer < TIMERS; timer++)
		mutex_init(&timer_locks[timer]);
}

void calls_aim(void)
{
	const struct call open_control = { .unit = CONTROL_FILE };
	struct snd_device *device;
	struct snd_timer *timer;

	card_number = fixture->card->number;
	suspended = false;
	present_timers = 0;
	list_for_each_entry(device, &fixture->card->devices, list) {
		timer = device->device_data;
		if (device->type == SNDRV_DEV_TIMER && timer->tmr_class == SNDRV_TIMER_CLASS_CARD)
			__set_bit(timer->tmr_device, &present_timers);
	}
	KUNIT_ASSERT_EQ(fixture->test, open_file(&open_control), 0);
}

void calls_end(void)
{
	if (!devices)
		return;
	if (suspended)
		make_call(CARD_RESUME);
	make_call(CLOSE_ALL);
	if (fixture->search)
		make_call(CARD_UNBIND);
	kern_unmount(devices);
	devices = NULL;
}
