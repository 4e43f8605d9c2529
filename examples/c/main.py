"""Does what main.c does, through ctypes. Usage: python3 main.py PATH_OF_THE_LIBRARY"""

import ctypes
import sys
from ctypes import POINTER, byref, c_double, c_size_t, c_void_p
from math import cos, sin

TAU, TRACKING = 0.01, 1

library = ctypes.CDLL(sys.argv[1])
doubles = POINTER(c_double)


def checked(result, function, _arguments):
    if result < 0:
        raise RuntimeError(f"{function.__name__} failed with the code {result}")
    return result


def declare(name, *argtypes, restype=ctypes.c_int):
    function = getattr(library, f"znn_Arm_{name}")
    function.argtypes, function.restype = argtypes, restype
    if restype is ctypes.c_int:
        function.errcheck = checked
    return function


def array(*numbers):
    return (c_double * len(numbers))(*numbers)


size = declare("size", restype=c_size_t)
init = declare("init", c_void_p, c_size_t, POINTER(c_void_p))
set_damping = declare("set_damping", c_void_p, c_double)
step = declare("step", c_void_p, doubles, doubles)
get_rates = declare("get_rates", c_void_p, doubles)
status = declare("status", c_void_p)
time = declare("time", c_void_p, restype=c_double)

# The tracker lives in `memory`, which must outlive it.
memory, arm = ctypes.create_string_buffer(size()), c_void_p()
init(memory, len(memory), byref(arm))
set_damping(arm, 0.2)

for k in range(200):
    t = k * TAU
    step(arm, array(-sin(t), -0.5, -0.3, 2.0, cos(t), 0.1), array(cos(t), 0.5))

if status(arm) != TRACKING:
    sys.exit("the tracker is not tracking")
rates = array(0, 0, 0)
get_rates(arm, rates)
print(f"t = {time(arm):.2f}:", *(f"{rate:.9f}" for rate in rates))
