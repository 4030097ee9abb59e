/* Strings of BCD digits. */
#ifndef SIM_CODEC_EF_DIGITS_H
#define SIM_CODEC_EF_DIGITS_H

#include "sim/codec/ef/form.h"

form_reader read_digits, read_imsi, read_plmn, read_mcc, read_dialling, read_time;
form_writer write_digits, write_imsi, write_plmn, write_mcc, write_dialling, write_time;

#endif
