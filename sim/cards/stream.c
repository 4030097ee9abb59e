#include "sim/cards/stream.h"

void card_data_free(struct card_data *data)
{
    fs_free(&data->fs);
    if (data->storage)
        data->storage->close(data->storage);
    data->storage = NULL;
}
