/* How the USIM's answers start (TS 31.102 7.1.2.1, 7.5.2.1). */
#ifndef APPLET_USIM_TAGS_H
#define APPLET_USIM_TAGS_H

enum {
    TAG_AUTHENTICATED = 0xDB,
    TAG_SYNCH_FAILURE = 0xDC,
    TAG_SUCI = 0xA1,
};

#endif
