/* Text in the GSM default alphabet (TS 23.038 6.2.1) and in UCS-2. */
#ifndef SIM_CODEC_EF_ALPHABET_H
#define SIM_CODEC_EF_ALPHABET_H

#include "sim/codec/ef/form.h"

form_reader read_alpha, read_network_name, read_text_string;
form_writer write_alpha, write_network_name, write_text_string;

#endif
