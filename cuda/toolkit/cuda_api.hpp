// This folder holds all that the back end takes from the CUDA toolkit. The lane emulator has headers of the
// same names.
#pragma once

#include <cuda_runtime.h>
