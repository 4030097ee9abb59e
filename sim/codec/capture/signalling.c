#include "sim/codec/capture/signalling.h"

void capture_note_losses(const char *name, const struct capture_summary *summary, note_sink *sink)
{
    const struct {
        size_t count;
        const char *what;
    } losses[] = {
        {summary->snapped, "packets that the snapshot length cut short"},
        {summary->malformed, "malformed SCTP packets and NGAP or S1AP messages"},
        {summary->missing, "SCTP chunks that were sent but are not in the capture"},
        {summary->unjoined, "fragments that could not be joined into a whole"},
        {summary->forgotten, "SCTP associations that were forgotten because too many were open"},
    };
    if (summary->broken_off)
        note(sink, "%s; the packets up to there were read", summary->ending.message);
    for (size_t i = 0; i < COUNT_OF(losses); i++)
        if (losses[i].count > 0)
            note(sink, "%s: %s: %zu", name, losses[i].what, losses[i].count);
    if (summary->unread > 0)
        note(sink, "%s: packets of a link type that vusim does not read, such as %u: %zu", name,
             (unsigned)summary->unread_link_type, summary->unread);
}
