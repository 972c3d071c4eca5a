#include "index/method.h"

#define METHODS(each)                                                                              \
    each(ACK, 'A') each(BYE, 'B') each(CANCEL, 'C') each(INFO, 'I') each(INVITE, 'I')              \
        each(MESSAGE, 'M') each(NOTIFY, 'N') each(OPTIONS, 'O') each(PRACK, 'P')                   \
            each(PUBLISH, 'P') each(REFER, 'R') each(REGISTER, 'R') each(SUBSCRIBE, 'S')           \
                each(UPDATE, 'U')

#define NAME(method, initial) [SIPCHECK_METHOD_##method] = #method,
const char sipcheck_method_names[METHOD_COUNT][16] = {METHODS(NAME)};

#define KEY(method, initial) [METHOD_KEY(initial, sizeof #method - 1)] = SIPCHECK_METHOD_##method,
const uint8_t sipcheck_method_by_key[METHOD_KEY(0x1F, MAX_METHOD_SIZE) + 1] = {METHODS(KEY)};

sipcheck_method sipcheck_method_lookup(sipcheck_text name) {
    char padded[MAX_METHOD_SIZE] = {0};
    if (name.size == 0 || name.size > sizeof padded) {
        return SIPCHECK_METHOD_OTHER;
    }
    return method_of(memcpy(padded, name.data, name.size), name.size);
}

const char *sipcheck_method_name(sipcheck_method method) {
    return method > SIPCHECK_METHOD_OTHER && (size_t)method < METHOD_COUNT
               ? sipcheck_method_names[method]
               : NULL;
}
