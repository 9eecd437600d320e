#include "replay/pin_map.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/quantity.h"
#include "base/text.h"

enum { LIST_SIZE = 400 };

#define FAIL(map, error, ...) COG_FAIL_AT(error, (map)->capture->name, 0, __VA_ARGS__)

static void list_channels(const cog_capture_t *capture, char list[LIST_SIZE])
{
    list[0] = '\0';
    for (size_t i = 0; i < capture->channel_count; i++) {
        const char *name = cog_leaf_name(capture->channels[i].name);
        if (strlen(list) + strlen(name) + 32 > LIST_SIZE) {
            cog_append(list, LIST_SIZE, " and %zu more", capture->channel_count - i);
            return;
        }
        cog_append_item(list, LIST_SIZE, name);
    }
}

/* 0 for no match. A name may leave out outer scopes and differ in case, but the exact one wins. */
static uint32_t closeness(const char *name, const char *wanted)
{
    if (!cog_ends_with(name, wanted)) return 0;
    const char *tail = name + strlen(name) - strlen(wanted);
    if (tail != name && tail[-1] != '.') return 0;
    return 1U + (tail == name) + 2U * (strcmp(tail, wanted) == 0);
}

static void find_channel(const cog_capture_t *capture, const char *wanted, cog_probe_t *probe)
{
    uint32_t best = 0;
    for (size_t i = 0; i < capture->channel_count; i++) {
        const cog_channel_t *channel = &capture->channels[i];
        const uint32_t close = closeness(channel->name, wanted);
        if (close > best) *probe = (cog_probe_t){.link = COG_BY_OPTION, .channel = channel};
        if (close && close == best && channel->signal != probe->channel->signal)
            probe->rival = channel;
        if (close > best) best = close;
    }
}

/* "PORTB[2]" */
static bool find_bit_of_vector(const cog_capture_t *capture, char *wanted, cog_probe_t *probe)
{
    char *open = strrchr(wanted, '[');
    if (!open || !cog_ends_with(wanted, "]")) return false;
    char *close = wanted + strlen(wanted) - 1;
    *open = *close = '\0';
    find_channel(capture, wanted, probe);
    const bool is_found = probe->channel &&
                          cog_parse_count(open + 1, COG_MAX_VECTOR_BITS - 1, &probe->bit) &&
                          probe->bit < probe->channel->width;
    *open = '[';
    *close = ']';
    return is_found;
}

static bool fits(cog_role_t role, uint32_t width)
{
    return role == COG_ROLE_DATA ? width == 8 || width == 4 : width == 1;
}

static bool connect(cog_pin_map_t *map, cog_role_t role, char *wanted, cog_error_t *error)
{
    cog_probe_t *probe = &map->probes[role];
    if (strcasecmp(wanted, "low") == 0 || strcasecmp(wanted, "high") == 0) {
        probe->link = strcasecmp(wanted, "low") == 0 ? COG_TIED_LOW : COG_TIED_HIGH;
        return true;
    }
    find_channel(map->capture, wanted, probe);
    if (probe->channel)
        return fits(role, probe->channel->width) ||
               FAIL(map, error, "'%.60s' is %u bits wide and %s takes %s", wanted,
                    probe->channel->width, cog_role_name(role),
                    role == COG_ROLE_DATA ? "8, or 4 for D7..D4" : "1; pick a bit, as in PORTB[2]");
    if (role != COG_ROLE_DATA && find_bit_of_vector(map->capture, wanted, probe)) return true;
    char channels[LIST_SIZE];
    list_channels(map->capture, channels);
    return FAIL(map, error, "--pins names '%.60s', but the channels are: %s", wanted, channels);
}

static bool take_pair(cog_pin_map_t *map, char *pair, cog_error_t *error)
{
    char *equals = strchr(pair, '=');
    if (!equals) return COG_FAIL(error, "--pins: '%.60s' is not PIN=CHANNEL", pair);
    *equals = '\0';
    cog_role_t role = 0;
    if (cog_role_of_name(pair, &role) <= COG_MATCH_PART) {
        char roles[LIST_SIZE] = "";
        for (role = 0; role < COG_ROLE_COUNT; role++)
            cog_append_item(roles, sizeof roles, cog_role_name(role));
        return COG_FAIL(error, "--pins: unknown pin '%.40s'; allowed: %s", cog_trim(pair), roles);
    }
    if (map->probes[role].link != COG_UNCONNECTED)
        return COG_FAIL(error, "--pins: %s is given twice", cog_role_name(role));
    return connect(map, role, cog_trim(equals + 1), error);
}

static bool take_option(cog_pin_map_t *map, const char *option, cog_error_t *error)
{
    char *pairs = cog_copy_string(option, error);
    bool is_valid = pairs != NULL;
    for (char *pair = pairs; pair && is_valid;) {
        char *comma = strchr(pair, ',');
        if (comma) *comma = '\0';
        is_valid = !*cog_trim(pair) || take_pair(map, cog_trim(pair), error);
        pair = comma ? comma + 1 : NULL;
    }
    free(pairs);
    return is_valid;
}

static bool is_given_away(const cog_pin_map_t *map, const cog_channel_t *channel)
{
    for (cog_role_t role = 0; role < COG_ROLE_COUNT; role++) {
        const cog_probe_t *probe = &map->probes[role];
        if (probe->link == COG_BY_OPTION && probe->channel->signal == channel->signal) return true;
    }
    return false;
}

static void match_by_name(cog_pin_map_t *map, const cog_channel_t *channel)
{
    cog_role_t role = 0;
    const cog_match_t match = cog_role_of_name(channel->name, &role);
    if (match == COG_MATCH_NONE || is_given_away(map, channel)) return;
    if (role == COG_ROLE_DATA && channel->width == 1) role = COG_ROLE_SI;
    cog_probe_t *probe = &map->probes[role];
    if (!fits(role, channel->width) || probe->link > COG_BY_NAME) return;
    if (match > probe->match)
        *probe = (cog_probe_t){.link = COG_BY_NAME, .channel = channel, .match = match};
    else if (match == probe->match && channel->signal != probe->channel->signal)
        probe->rival = channel;
}

bool cog_pin_map_init(cog_pin_map_t *map, cog_capture_t *capture, const char *option,
                      cog_error_t *error)
{
    *map = (cog_pin_map_t){.capture = capture};
    if (option && !take_option(map, option, error)) return false;
    for (size_t i = 0; i < capture->channel_count; i++)
        match_by_name(map, &capture->channels[i]);
    return true;
}

void cog_pin_map_close(cog_pin_map_t *map)
{
    map->capture = NULL;
}

/* How firmly a pin was found: 0 if not at all, and most if the user named it. */
static uint32_t firmness(const cog_pin_map_t *map, cog_role_t role)
{
    const cog_probe_t *probe = &map->probes[role];
    if (probe->link == COG_BY_OPTION) return COG_MATCH_DISPLAY + 1;
    return probe->link == COG_BY_NAME ? probe->match : 0;
}

static bool is_linked(const cog_pin_map_t *map, cog_role_t role)
{
    return map->probes[role].link != COG_UNCONNECTED;
}

static bool has_data_lines(const cog_pin_map_t *map)
{
    for (cog_role_t role = COG_ROLE_D0; role < COG_ROLE_CS; role++)
        if (firmness(map, role)) return true;
    return firmness(map, COG_ROLE_DATA);
}

/* SPI boards often print SDA on their data pin, so that name alone does not make it I2C. */
static cog_bus_kind_t serial_bus(const cog_pin_map_t *map, const cog_model_t *model)
{
    const uint8_t buses = cog_chip_type(model->chip)->buses;
    if (is_linked(map, COG_ROLE_A0)) return COG_BUS_SPI;
    const bool says_sda = firmness(map, COG_ROLE_SDA) > firmness(map, COG_ROLE_SI);
    const bool has_spi3 = buses & 1 << COG_BUS_SPI3;
    if (says_sda && (buses & 1 << COG_BUS_I2C) && !(has_spi3 && firmness(map, COG_ROLE_CS)))
        return COG_BUS_I2C;
    return has_spi3 ? COG_BUS_SPI3 : COG_BUS_SPI;
}

static cog_bus_kind_t named_bus(const cog_pin_map_t *map, const cog_model_t *model)
{
    const bool has_serial_data = firmness(map, COG_ROLE_SI) || firmness(map, COG_ROLE_SDA);
    const uint32_t serial = has_serial_data ? firmness(map, COG_ROLE_SCL) : 0;
    const uint32_t enable = has_data_lines(map) ? firmness(map, COG_ROLE_E) : 0;
    const uint32_t write = has_data_lines(map) ? firmness(map, COG_ROLE_WR) : 0;
    if (serial > enable && serial > write) return serial_bus(map, model);
    if (enable == write) return model->board.bus;
    return enable > write ? COG_BUS_6800 : COG_BUS_8080;
}

bool cog_pin_map_bus(cog_pin_map_t *map, const cog_model_t *model, cog_bus_kind_t *bus,
                     cog_error_t *error)
{
    *bus = named_bus(map, model);
    return cog_chip_require_bus(model->chip, *bus, error) ||
           FAIL(map, error, "its channel names point to a bus, but %s", error->message);
}

/* Two roles that are one pad on the chip. The bus's own name for it wins a tie. */
static void merge(cog_pin_map_t *map, cog_role_t own, cog_role_t other)
{
    const cog_probe_t *probe = &map->probes[own];
    const bool is_tied = probe->link == COG_TIED_LOW || probe->link == COG_TIED_HIGH;
    if (!is_tied && firmness(map, other) > firmness(map, own))
        map->probes[own] = map->probes[other];
}

static void spread_vector(cog_pin_map_t *map)
{
    const cog_probe_t vector = map->probes[COG_ROLE_DATA];
    const uint32_t width = vector.channel ? vector.channel->width : 8;
    for (uint32_t bit = 0; bit < width && vector.link != COG_UNCONNECTED; bit++) {
        const cog_role_t role = COG_ROLE_CS - width + bit;
        const bool is_by_name = map->probes[role].link == COG_BY_NAME;
        if (is_linked(map, role) && !(is_by_name && vector.link != COG_BY_NAME)) continue;
        map->probes[role] = vector;
        map->probes[role].bit = bit;
    }
}

#define ROLE(name) (1U << COG_ROLE_##name)

/* The roles that a bus cannot do without, and the others that it has. */
static const struct {
    uint32_t needed, optional;
    const char *example;
} BUSES[COG_BUS_COUNT] = {
    [COG_BUS_SPI] = {ROLE(SCL) | ROLE(SI) | ROLE(A0), ROLE(CS), "SCL=..,SI=..,A0=..,CS=.."},
    [COG_BUS_SPI3] = {ROLE(SCL) | ROLE(SI), ROLE(CS), "SCL=..,SI=..,CS=.."},
    [COG_BUS_I2C] = {ROLE(SCL) | ROLE(SDA), 0, "SCL=..,SDA=.."},
    [COG_BUS_6800] = {ROLE(E) | ROLE(A0) | 0xF0, ROLE(CS) | ROLE(RW) | 0x0F, "E=..,A0=..,D7=.."},
    [COG_BUS_8080] = {ROLE(WR) | ROLE(A0) | 0xF0, ROLE(CS) | ROLE(RD) | 0x0F, "WR=..,A0=..,D7=.."},
};

static bool require_pins(const cog_pin_map_t *map, cog_bus_kind_t bus, cog_error_t *error)
{
    char missing[LIST_SIZE] = "";
    for (cog_role_t role = 0; role < COG_ROLE_DATA; role++)
        if ((BUSES[bus].needed >> role & 1) && !is_linked(map, role))
            cog_append_item(missing, sizeof missing, cog_role_name(role));
    if (!missing[0]) return true;
    char channels[LIST_SIZE];
    list_channels(map->capture, channels);
    return FAIL(map, error,
                "no channel is named for %s, which the %s bus needs; the channels are: "
                "%s. Say which is which with --pins %s, or choose another --bus",
                missing, cog_bus_name(bus), channels, BUSES[bus].example);
}

static void merge_pads(cog_pin_map_t *map, cog_bus_kind_t bus)
{
    spread_vector(map);
    if (bus == COG_BUS_I2C)
        merge(map, COG_ROLE_SDA, COG_ROLE_SI);
    else
        merge(map, COG_ROLE_SI, COG_ROLE_SDA);
    if (bus == COG_BUS_6800 && !is_linked(map, COG_ROLE_E)) merge(map, COG_ROLE_E, COG_ROLE_RD);
    if (bus == COG_BUS_6800 && !is_linked(map, COG_ROLE_RW)) merge(map, COG_ROLE_RW, COG_ROLE_WR);
    if (bus == COG_BUS_8080 && !is_linked(map, COG_ROLE_WR)) merge(map, COG_ROLE_WR, COG_ROLE_RW);
}

bool cog_pin_map_route(cog_pin_map_t *map, const cog_chip_t *chip, cog_bus_kind_t bus,
                       cog_remarks_t *remarks, cog_error_t *error)
{
    if (!cog_chip_require_bus(chip->id, bus, error)) return false;
    merge_pads(map, bus);
    if (!require_pins(map, bus, error)) return false;
    cog_routing_t *routing = &map->capture->routing;
    routing->route_count = 0;
    map->resting_pins = COG_PINS_IDLE;
    if (!firmness(map, COG_ROLE_CS)) map->resting_pins &= ~(uint32_t)COG_PIN_CS;

    char guesses[LIST_SIZE] = "";
    for (cog_role_t role = 0; role < COG_ROLE_DATA; role++) {
        const cog_probe_t *probe = &map->probes[role];
        const uint32_t pin = cog_role_pins(role);
        if (!((BUSES[bus].needed | BUSES[bus].optional | ROLE(RES)) >> role & 1)) continue;
        if (probe->rival)
            return FAIL(
                map, error, "both '%.200s' and '%.200s' could be %s; choose with --pins %s=..",
                probe->channel->name, probe->rival->name, cog_role_name(role), cog_role_name(role));
        if (probe->link == COG_TIED_LOW) map->resting_pins &= ~pin;
        if (probe->link == COG_TIED_HIGH) map->resting_pins |= pin;
        if (!probe->channel) continue;
        routing->routes[routing->route_count++] =
            (cog_route_t){probe->channel->signal, probe->bit, pin};
        if (probe->match == COG_MATCH_PART)
            COG_APPEND(guesses, " %s=%s", cog_role_name(role), cog_leaf_name(probe->channel->name));
    }
    if (guesses[0])
        cog_remark(remarks, map->capture->name, 0, "by their names, took%s; --pins overrides that",
                   guesses);
    map->routed_pins = cog_routed_pins(routing);
    map->pins = map->resting_pins;
    return true;
}

/* An unknown level stays as it was. Data lines that float are pulled up. */
static uint32_t pins_of(const cog_pin_map_t *map, uint32_t before, const cog_moment_t *moment)
{
    enum { HIGH_NIBBLE = 0xF0 };
    const uint32_t pins = (map->resting_pins & ~map->routed_pins) | moment->high;
    if (!moment->undriven) return pins;
    const uint32_t floating = moment->undriven & moment->high;
    return (pins & ~moment->undriven) | (before & moment->undriven) |
           (floating & (COG_PIN_DATA | COG_PIN_SDA)) |
           (floating & HIGH_NIBBLE ? COG_DATA_FLOATS : 0);
}

cog_pull_t cog_pin_map_read(cog_pin_map_t *map, cog_edge_t *edges, size_t room, size_t *count,
                            cog_error_t *error)
{
    cog_moment_t moments[1024];
    if (room > COG_COUNT(moments)) room = COG_COUNT(moments);
    for (*count = 0; *count == 0;) {
        size_t got = 0;
        const cog_pull_t pull = cog_capture_read(map->capture, moments, room, &got, error);
        if (pull != COG_GOT) return pull;
        for (size_t i = 0; i < got; i++) {
            const uint32_t pins = pins_of(map, map->pins, &moments[i]);
            if (pins != map->pins || !map->has_begun)
                edges[(*count)++] = (cog_edge_t){moments[i].at_ps, pins};
            map->pins = pins;
            map->has_begun = true;
        }
    }
    return COG_GOT;
}

uint32_t cog_pin_map_known_pins(const cog_pin_map_t *map)
{
    return map->routed_pins;
}
