// SPDX-License-Identifier: GPL-2.0-or-later
/* Plugging in a card, playing its firmware, and reading the log and the mixer. */

#include <linux/delay.h>
#include <linux/dma-mapping.h>
#include <linux/module.h>
#include <sound/opti-ymf/isapnp.h>
#include <sound/tlv.h>

#include "fixture.h"

#define READ_PORT	0x213
#define POWER_ON_US	10000
#define GAME_PORT_MS	5000

bool thorough;
module_param(thorough, bool, 0444);
MODULE_PARM_DESC(thorough, "Try every claim and rate, and many more first states and options");

static const struct setting routes[] = {
	SETTING_929,
	SETTING_930,
	SETTING_931,
	SETTING_YAMAHA,
	{ "82c931", OPTI_NODE, "OPTi 82C931" },
	{ "ymf715", YAMAHA_NODE, "Yamaha OPL3-SA3" },
	{ "ymf715,bios=0x370", FIRMWARE, "Yamaha OPL3-SA3" },
};

#define CHIPS	4

static const struct setting codecs[] = {
	{ "82c929,codec=ad1848", PASSWORD },
	{ "82c929,codec=cs4248", PASSWORD },
	{ "82c929,codec=cs4231", PASSWORD },
	{ "82c929,codec=cs4231a", PASSWORD },
	{ "82c929,codec=ad1845", PASSWORD },
	SETTING_930,
	{ "82c931", OPTI_NODE },
	SETTING_SA2,
	{ "ymf715", YAMAHA_NODE },
};

void describe_setting(const struct setting *setting, char *text)
{
	strscpy(text, setting->spec, KUNIT_PARAM_DESC_SIZE);
}

static const void *next_setting(const struct setting *table, size_t count,
				const struct setting *previous, char *description)
{
	const struct setting *next = previous ? previous + 1 : table;

	if (next == table + count)
		return NULL;
	describe_setting(next, description);
	return next;
}

OPTI_YMF_GENERATOR(each_chip)
{
	return next_setting(routes, CHIPS, previous, description);
}

OPTI_YMF_GENERATOR(each_route)
{
	return next_setting(routes, ARRAY_SIZE(routes), previous, description);
}

OPTI_YMF_GENERATOR(each_codec)
{
	return next_setting(codecs, ARRAY_SIZE(codecs), previous, description);
}

static void release_node(struct device *dev)
{
	kfree(to_pnp_dev(dev));
}

int fixture_init(struct kunit *test)
{
	static struct pnp_protocol __maybe_unused other_firmware;
	struct fixture *f = kunit_kzalloc(test, sizeof(*f), GFP_KERNEL);
	struct pnp_dev *node;
	int err;

	node = f ? kzalloc(sizeof(*node), GFP_KERNEL) : NULL;
	if (!node)
		return -ENOMEM;
#ifdef CONFIG_PNPBIOS
	node->protocol = &pnpbios_protocol;
#else
	node->protocol = &other_firmware;
#endif
	node->dev.init_name = "opti-ymf-mock";
	node->dev.release = release_node;
	node->dma_mask = DMA_BIT_MASK(24);
	node->dev.dma_mask = &node->dma_mask;
	node->dev.coherent_dma_mask = node->dma_mask;
	err = device_register(&node->dev);
	if (err) {
		put_device(&node->dev);
		return err;
	}

	f->test = test;
	f->node = node;
	f->file.f_flags = O_NONBLOCK;
	test->priv = f;
	return 0;
}

void fixture_exit(struct kunit *test)
{
	struct fixture *f = test->priv;

	if (!f)
		return;
	unplug(f);
	mock_destroy();
	device_unregister(&f->node->dev);
}

static void pnp_write(u8 reg, u8 value)
{
	mock_poke(PNPISA_ADDRESS_PORT, reg);
	mock_poke(PNPISA_WRITE_PORT, value);
}

static void isolate_card(void)
{
	u8 key = PNPISA_KEY_SEED;
	unsigned int i;

	mock_poke(PNPISA_ADDRESS_PORT, 0);
	mock_poke(PNPISA_ADDRESS_PORT, 0);
	for (i = 0; i < PNPISA_KEY_BYTES; i++) {
		mock_poke(PNPISA_ADDRESS_PORT, key);
		key = (key >> 1) + (hweight8(key & 3) == 1 ? 0x80 : 0);
	}
	pnp_write(PNPISA_WAKE, 0);
	pnp_write(PNPISA_READ_PORT, READ_PORT >> 2);
	mock_poke(PNPISA_ADDRESS_PORT, PNPISA_ISOLATION);
	for (i = 0; i < 2 * 8 * PNPISA_SERIAL_BYTES; i++)
		mock_peek(READ_PORT);
	pnp_write(PNPISA_CSN, 1);
}

/* Sets the card up as its node says, the way a PnP BIOS does at boot and at resume. */
void run_firmware(struct fixture *f)
{
	const struct node_resource *entries = f->resources;
	unsigned int i;

	if (!f->node->active)
		return;
	isolate_card();
	pnp_write(PNPISA_DEVICE, f->request.route == OPTI_NODE ? 1 : 0);
	for (i = 0; i < NODE_PORTS && entries[i].res.start; i++) {
		pnp_write(PNPISA_PORT_HIGH(i), entries[i].res.start >> 8);
		pnp_write(PNPISA_PORT_LOW(i), entries[i].res.start);
	}
	pnp_write(PNPISA_IRQ(0), entries[NODE_IRQ].res.start);
	pnp_write(PNPISA_DMA(0), entries[NODE_DMA1].res.start);
	pnp_write(PNPISA_DMA(1), entries[NODE_DMA2].res.start);
	pnp_write(PNPISA_ACTIVATE, 1);
	pnp_write(PNPISA_CONTROL, PNPISA_WAIT_FOR_KEY);
	mock_run(POWER_ON_US);
}

static void make_node(struct fixture *f)
{
	static const struct resource opti[NODE_RESOURCES] = {
		DEFINE_RES_IO(0x534, 4), DEFINE_RES_IO(0x380, 12), DEFINE_RES_IO(0x220, 16),
		DEFINE_RES_IO(0xe0c, 4), {}, DEFINE_RES_IRQ(5), DEFINE_RES_DMA(1),
		DEFINE_RES_DMA(3),
	}, yamaha[NODE_RESOURCES] = {
		DEFINE_RES_IO(0x220, 16), DEFINE_RES_IO(0x530, 8), DEFINE_RES_IO(0x388, 4),
		DEFINE_RES_IO(0x330, 2), DEFINE_RES_IO(0x370, 2), DEFINE_RES_IRQ(5),
		DEFINE_RES_DMA(0), DEFINE_RES_DMA(1),
	};
	unsigned int i;

	INIT_LIST_HEAD(&f->node->resources);
	INIT_LIST_HEAD(&f->node->options);
	f->node->active = f->request.route == OPTI_NODE || f->request.route == YAMAHA_NODE;
	for (i = 0; i < NODE_RESOURCES; i++) {
		f->resources[i].res = (f->request.route == OPTI_NODE ? opti : yamaha)[i];
		list_add_tail(&f->resources[i].list, &f->node->resources);
	}
	KUNIT_ASSERT_PTR_EQ(f->test, pnp_get_resource(f->node, IORESOURCE_IO, 0),
			    &f->resources[0].res);
}

void plug_before_firmware(struct fixture *f, const struct setting *setting, const char *extra)
{
	char spec[320];

	unplug(f);
	mock_reset(f->test, f->listening);
	snprintf(spec, sizeof(spec), "%s%s%s", setting->spec ?: "", extra ? "," : "", extra ?: "");
	if (setting->spec)
		mock_plug(spec);
	mock_run(POWER_ON_US);

	f->request = (struct opti_ymf_request) {
		.dev = &f->node->dev,
		.bus = &mock_bus,
		.route = setting->route,
	};
	/* Nobody gives options to the last card. */
	opti_ymf_get_options(OPTI_YMF_MAX_CARDS - 1, &f->request.options);
	/* Autosuspend runs on the kernel's clock, not the mock's. */
	f->request.options.power_save = 0;
	make_node(f);

	kmsg_dump_rewind(&f->log);
	f->log.cur_seq = f->log.next_seq;
}

void plug(struct fixture *f, const struct setting *setting, const char *extra)
{
	plug_before_firmware(f, setting, extra);
	run_firmware(f);
}

int try_probe(struct fixture *f)
{
	struct opti_ymf_search *search = opti_ymf_probe(&f->request);

	f->search = IS_ERR(search) ? NULL : search;
	f->card = f->search ? search->card.alsa : NULL;
	f->pcm = f->card ? find_device(f, SNDRV_DEV_PCM) : NULL;
	mock->dac_bytes = 0;
	return PTR_ERR_OR_ZERO(search);
}

static int is_game_port(struct device *dev, void *data)
{
	return strstarts(dev_name(dev), "gameport");
}

/* The kernel opens a new game port in the background, and adds its device after that. */
static void wait_for_game_port(struct fixture *f)
{
	unsigned long deadline = jiffies + msecs_to_jiffies(GAME_PORT_MS);

	if (!IS_REACHABLE(CONFIG_GAMEPORT) || f->search->hw.res.game < 0)
		return;
	while (!device_for_each_child(&f->node->dev, NULL, is_game_port)) {
		KUNIT_ASSERT_TRUE_MSG(f->test, time_before(jiffies, deadline), "no game port came");
		fsleep(USEC_PER_MSEC);
	}
}

void probe(struct fixture *f)
{
	KUNIT_ASSERT_EQ(f->test, try_probe(f), 0);
	/* Buttons that share the game port's pins are ignored while it is open. */
	if (f->card && f->search->chip.button_pins != PINS_OWN)
		wait_for_game_port(f);
}

/* The PM core suspends ALSA's PCM devices before their parent. */
void suspend_card(struct fixture *f)
{
	struct snd_card *card = f->search->card.alsa;
	struct snd_device *device;

	if (card)
		list_for_each_entry(device, &card->devices, list)
			if (device->type == SNDRV_DEV_PCM)
				snd_pcm_suspend_all(device->device_data);
	opti_ymf_suspend(f->search, true);
}

void unplug(struct fixture *f)
{
	close_devices(f);
	if (f->search)
		opti_ymf_remove(f->search);
	f->search = NULL;
}

struct fixture *start(struct kunit *test, const struct setting *setting, const char *extra)
{
	plug(test->priv, setting ?: test->param_value, extra);
	probe(test->priv);
	return test->priv;
}

struct fixture *start_listening(struct kunit *test, const struct setting *setting,
				const char *extra)
{
	struct fixture *f = test->priv;

	f->listening = true;
	return start(test, setting, extra);
}

unsigned int logged(struct fixture *f, const char *format, ...)
{
	struct kmsg_dump_iter log = f->log;
	char text[96], line[320];
	unsigned int lines = 0;
	va_list arguments;
	size_t length;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);

	while (kmsg_dump_get_line(&log, false, line, sizeof(line) - 1, &length)) {
		line[length] = '\0';
		lines += strstr(line, " opti-ymf-mock: ") && strstr(line, text);
	}
	return lines;
}

struct snd_kcontrol *find_control(struct fixture *f, const char *name, unsigned int index)
{
	struct snd_kcontrol *control;

	list_for_each_entry(control, &f->card->controls, list)
		if (!strcmp(control->id.name, name) && control->id.index == index)
			return control;
	return NULL;
}

/* Too large for the stack; only a test's own thread uses them. */
static struct snd_ctl_elem_info info;
static struct snd_ctl_elem_value value;

static bool is_choice(struct snd_kcontrol *control)
{
	memset(&info, 0, sizeof(info));
	control->info(control, &info);
	return info.type == SNDRV_CTL_ELEM_TYPE_ENUMERATED;
}

long control_read(struct snd_kcontrol *control, unsigned int side)
{
	int err = control->get(control, &value);

	if (err)
		return err;
	return is_choice(control) ? value.value.enumerated.item[side] :
				    value.value.integer.value[side];
}

int control_write(struct snd_kcontrol *control, long left, long right)
{
	if (is_choice(control)) {
		value.value.enumerated.item[0] = left;
		value.value.enumerated.item[1] = right;
	} else {
		value.value.integer.value[0] = left;
		value.value.integer.value[1] = right;
	}
	return control->put(control, &value);
}

static struct snd_kcontrol *need_control(struct fixture *f, const char *name)
{
	struct snd_kcontrol *control = find_control(f, name, 0);

	KUNIT_ASSERT_NOT_NULL_MSG(f->test, control, "no control \"%s\"", name);
	return control;
}

void set_control(struct fixture *f, const char *name, long both)
{
	KUNIT_ASSERT_GE(f->test, control_write(need_control(f, name), both, both), 0);
}

long get_control(struct fixture *f, const char *name)
{
	return control_read(need_control(f, name), 0);
}

unsigned int control_sides(struct snd_kcontrol *control)
{
	is_choice(control);
	return info.count;
}

long control_highest(struct snd_kcontrol *control)
{
	return is_choice(control) ? info.value.enumerated.items - 1 : info.value.integer.max;
}

int control_level(struct fixture *f, struct snd_kcontrol *control, long step)
{
	const unsigned int *tlv = control->tlv.p;

	KUNIT_ASSERT_NOT_NULL_MSG(f->test, tlv, "\"%s\" has no dB data", control->id.name);
	KUNIT_ASSERT_EQ(f->test, tlv[SNDRV_CTL_TLVO_TYPE], SNDRV_CTL_TLVT_DB_SCALE);
	return (int)tlv[SNDRV_CTL_TLVO_DB_SCALE_MIN] +
	       step * (int)tlv[SNDRV_CTL_TLVO_DB_SCALE_MUTE_AND_STEP];
}

void set_unity_gain(struct fixture *f)
{
	struct snd_kcontrol *control;
	long step;

	list_for_each_entry(control, &f->card->controls, list) {
		for (step = 0; control->tlv.p && step <= control_highest(control); step++)
			if (!control_level(f, control, step))
				KUNIT_ASSERT_GE(f->test, control_write(control, step, step), 0);
	}
}

OPTI_YMF_IMPORT_KUNIT_SYMBOLS;
MODULE_DESCRIPTION("Tests of snd-opti-ymf on models of its chips");
MODULE_LICENSE("GPL");
