/* Between a listening bench and the reference terminal that it has started. */
#ifndef SIM_LAB_REGISTER_STEPS_H
#define SIM_LAB_REGISTER_STEPS_H

#define VARIABLE_N2 "VUSIM_N2"
#define VARIABLE_CELL "VUSIM_CELL"
#define NO_CELL "none"
#define VARIABLE_BENCH "VUSIM_BENCH" /* a private folder, with these two in it */
#define BENCH_STEPS "steps"
#define BENCH_MEMORY "memory"

/* A packet to BENCH_STEPS is a code and a value. The terminal answers with the code and any reply.
 */
enum step_code {
    STEP_CELL = 1, /* a TAI, or nothing */
    STEP_WAIT,     /* seconds, in four octets */
    STEP_EAP,      /* a request, whose reply is the response */
};

#endif
