/* `services`: EF.UST (TS 31.102 4.2.8). */
#include "sim/cards/profile/layer.h"

#include "fs/format.h"

enum {
    SERVICE_MAX = 2040
};

bool has_service(const struct fs *fs, unsigned service)
{
    const struct file *ust = catalog_file(fs, DIR_USIM, FID_UST);
    return ust && ef_ust_has(ust->content, service);
}

/* A single number counts as a list of one. */
static const struct node *first_number(const struct node *list)
{
    return !list || list->is_null ? NULL : list->kind == NODE_LIST ? list->children : list;
}

static const struct node *next_number(const struct node *list, const struct node *number)
{
    return number == list ? NULL : number->next;
}

static bool switch_service(const struct layer *layer, const struct node *at, unsigned service,
                           bool on)
{
    if (has_service(layer->fs, service) == on)
        return true;
    const struct file *ust = layer_file(layer, at, DIR_USIM, FID_UST);
    if (!ust)
        return false;
    const size_t offset = (service - 1) / 8;
    const unsigned bit = 1U << (service - 1) % 8;
    const uint64_t old = bytes_number(bytes_slice(ust->content, offset, 1));
    const uint8_t byte = (uint8_t)(on ? old | bit : old & ~bit);
    return layer_patch(layer, at, ust, offset, bytes_at(&byte, 1), 0);
}

bool set_service(const struct layer *layer, const struct node *at, unsigned service, bool on)
{
    const struct node *other =
        node_get(node_get(layer->profile, "services"), on ? "disable" : "enable");
    for (const struct node *item = first_number(other); item; item = next_number(other, item)) {
        uint64_t number;
        if (!node_number(item, 1, SERVICE_MAX, &number, layer->err))
            return false;
        if (number == service)
            return bad_node(at, layer->err, "turns service %u %s, but services.%s lists it",
                            service, on ? "on" : "off", other->key);
    }
    return switch_service(layer, at, service, on);
}

bool add_service_files(const struct layer *layer, const struct node *at)
{
    return layer->bare || layer_check(layer, at, format_service_files(layer->fs));
}

static bool read_services(const struct layer *layer, const struct node *list,
                          bool listed[SERVICE_MAX + 1])
{
    for (const struct node *item = first_number(list); item; item = next_number(list, item)) {
        uint64_t number;
        if (!node_number(item, 1, SERVICE_MAX, &number, layer->err))
            return false;
        listed[number] = true;
    }
    return true;
}

const char *const services_keys[] = {"enable", "disable", NULL};

bool apply_services(const struct layer *layer, const struct node *value)
{
    bool on[SERVICE_MAX + 1] = {false}, off[SERVICE_MAX + 1] = {false};
    const bool is_whole = value->kind == NODE_LIST;
    if (is_whole ? !read_services(layer, value, on)
                 : !node_check_keys(value, services_keys, layer->err) ||
                       !read_services(layer, node_get(value, "enable"), on) ||
                       !read_services(layer, node_get(value, "disable"), off))
        return false;
    for (unsigned service = 1; service <= SERVICE_MAX; service++) {
        if (on[service] && off[service])
            return bad_node(value, layer->err, "service %u is both enabled and disabled", service);
        if ((on[service] || off[service] || is_whole) &&
            !switch_service(layer, value, service, on[service]))
            return false;
    }
    return add_service_files(layer, value);
}
