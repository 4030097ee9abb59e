#include "apdu/status.h"

#include "base/bytes.h"

static const struct {
    sw_t sw, mask;
    const char *meaning;
} meanings[] = {
    {SW_OK, 0xFFFF, "OK"},
    {SW_PROACTIVE, 0xFF00, "OK, proactive command waiting"},
    {SW_TOOLKIT_BUSY, 0xFFFF, "toolkit is busy"},
    {SW_MORE_DATA, 0xFF00, "response data waiting"},
    {SW_END_REACHED, 0xFFFF, "end of file or record reached, or nothing found"},
    {SW_FILE_DEACTIVATED, 0xFFFF, "file is deactivated"},
    {SW_FILE_TERMINATED, 0xFFFF, "file is terminated"},
    {SW_MORE_BLOCKS, 0xFFFF, "more data available"},
    {SW_TRIES_LEFT, 0xFFF0, "not verified; tries left"},
    {SW_BLOCKS_EXPECTED, 0xFFFF, "more data expected"},
    {SW_WARNING, 0xFE00, "warning"},
    {SW_MEMORY_PROBLEM, 0xFFFF, "memory problem"},
    {SW_EXECUTION_ERROR, 0xFE00, "execution error"},
    {SW_WRONG_LENGTH, 0xFF00, "wrong length"},
    {SW_CHANNEL_NOT_SUPPORTED, 0xFFFF, "logical channel not open or not supported"},
    {SW_SECURE_MESSAGING, 0xFFFF, "secure messaging not supported"},
    {SW_WRONG_STRUCTURE, 0xFFFF, "command incompatible with file structure"},
    {SW_SECURITY_NOT_SATISFIED, 0xFFFF, "security status not satisfied"},
    {SW_BLOCKED, 0xFFFF, "PIN or key blocked"},
    {SW_DATA_INVALIDATED, 0xFFFF, "referenced data invalidated"},
    {SW_CONDITIONS_NOT_SATISFIED, 0xFFFF, "conditions of use not satisfied"},
    {SW_NO_EF_SELECTED, 0xFFFF, "no EF selected"},
    {SW_APPLET_SELECT_FAILED, 0xFFFF, "applet selection failed"},
    {SW_NOT_ALLOWED, 0xFF00, "command not allowed"},
    {SW_WRONG_DATA, 0xFFFF, "incorrect parameters in the data field"},
    {SW_FUNCTION_NOT_SUPPORTED, 0xFFFF, "function not supported"},
    {SW_FILE_NOT_FOUND, 0xFFFF, "file or application not found"},
    {SW_RECORD_NOT_FOUND, 0xFFFF, "record not found"},
    {SW_NO_SPACE, 0xFFFF, "not enough memory space"},
    {SW_WRONG_P1_P2, 0xFFFF, "incorrect P1 or P2"},
    {SW_LC_INCONSISTENT, 0xFFFF, "Lc inconsistent with P1 and P2"},
    {SW_DATA_NOT_FOUND, 0xFFFF, "referenced data not found"},
    {SW_FILE_EXISTS, 0xFFFF, "file already exists"},
    {SW_DF_NAME_EXISTS, 0xFFFF, "DF name already exists"},
    {SW_WRONG_OFFSET, 0xFFFF, "wrong P1 or P2, or offset outside the file"},
    {SW_WRONG_LE, 0xFF00, "wrong Le"},
    {SW_INS_NOT_SUPPORTED, 0xFFFF, "instruction not supported"},
    {SW_CLA_NOT_SUPPORTED, 0xFFFF, "class not supported"},
    {SW_TECHNICAL_PROBLEM, 0xFF00, "technical problem"},
    {SW_GSM_MORE_DATA, 0xFF00, "response data waiting"},
    {SW_GSM_ERROR_DATA, 0xFF00, "download failed; response data waiting"},
    {SW_GSM_MEMORY_PROBLEM, 0xFFFF, "memory problem"},
    {SW_GSM_NO_EF, 0xFFFF, "no EF selected"},
    {SW_GSM_OUT_OF_RANGE, 0xFFFF, "out of range"},
    {SW_GSM_NOT_FOUND, 0xFFFF, "file or pattern not found"},
    {SW_GSM_WRONG_FILE, 0xFFFF, "file is inconsistent with the command"},
    {SW_GSM_NO_CHV, 0xFFFF, "no CHV initialised"},
    {SW_GSM_NOT_ALLOWED, 0xFFFF, "access condition not fulfilled, or wrong CHV"},
    {SW_GSM_CHV_STATUS, 0xFFFF, "in contradiction with the CHV's status"},
    {SW_GSM_INVALIDATED, 0xFFFF, "in contradiction with the invalidation status"},
    {SW_GSM_BLOCKED, 0xFFFF, "CHV blocked"},
    {SW_MAXIMUM_REACHED, 0xFFFF, "maximum value reached"},
    {SW_WRONG_MAC, 0xFFFF, "authentication error, incorrect MAC"},
    {SW_CONTEXT_NOT_SUPPORTED, 0xFFFF, "authentication error, security context not supported"},
};

const char *sw_meaning(sw_t sw)
{
    for (size_t i = 0; i < COUNT_OF(meanings); i++)
        if ((sw & meanings[i].mask) == meanings[i].sw)
            return meanings[i].meaning;
    return "unknown status";
}

sw_t gsm_status(sw_t sw)
{
    static const sw_t pairs[][2] = {
        {SW_TRIES_LEFT, SW_GSM_BLOCKED},
        {SW_BLOCKED, SW_GSM_BLOCKED},
        {SW_MEMORY_PROBLEM, SW_GSM_MEMORY_PROBLEM},
        {SW_EXECUTION_ERROR, SW_GSM_MEMORY_PROBLEM},
        {SW_NO_EF_SELECTED, SW_GSM_NO_EF},
        {SW_RECORD_NOT_FOUND, SW_GSM_OUT_OF_RANGE},
        {SW_FILE_NOT_FOUND, SW_GSM_NOT_FOUND},
        {SW_WRONG_STRUCTURE, SW_GSM_WRONG_FILE},
        {SW_DATA_NOT_FOUND, SW_GSM_NO_CHV},
        {SW_SECURITY_NOT_SATISFIED, SW_GSM_NOT_ALLOWED},
        {SW_DATA_INVALIDATED, SW_GSM_INVALIDATED},
        {SW_CONDITIONS_NOT_SATISFIED, SW_GSM_INVALIDATED},
        {SW_WRONG_P1_P2, SW_WRONG_OFFSET},
        {SW_NOT_ALLOWED, SW_TECHNICAL_PROBLEM},
        {SW_NO_SPACE, SW_GSM_MEMORY_PROBLEM},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        if (sw == pairs[i][0])
            return pairs[i][1];
    if (sw1(sw) == sw1(SW_TRIES_LEFT))
        return SW_GSM_NOT_ALLOWED;
    if (sw1(sw) == sw1(SW_MORE_DATA))
        return SW_GSM_MORE_DATA | sw2(sw);
    return sw1(sw) == sw1(SW_WRONG_LE) ? SW_WRONG_LENGTH | sw2(sw) : sw;
}
