/* Follows the joint rates of an arm for two seconds, and prints the last prediction. */
#include <math.h>
#include <stdio.h>

#include "arm.h"

static unsigned char memory[znn_Arm_SIZE];

int main(void) {
    znn_Arm_tracker *arm;
    double rates[3];

    if (znn_Arm_init(memory, sizeof memory, &arm) != ZNN_OK) return 1;
    znn_Arm_set_damping(arm, 0.2);

    for (int k = 0; k < 200; k++) {
        double t = k * znn_Arm_TAU;
        double J[2 * 3] = {
            -sin(t), -0.5,   -0.3,
            2.0,     cos(t), 0.1,
        };
        double v[2] = {cos(t), 0.5};
        if (znn_Arm_step(arm, J, v) != ZNN_OK) return 1;
    }

    if (znn_Arm_status(arm) != ZNN_TRACKING) return 1;
    znn_Arm_get_rates(arm, rates);
    printf("t = %.2f: %.9f %.9f %.9f\n", znn_Arm_time(arm), rates[0], rates[1], rates[2]);
    return 0;
}
