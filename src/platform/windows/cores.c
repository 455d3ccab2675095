#include "platform/windows/system.h"

#include <rastra.h>

int rastra_core_count(void) {
    DWORD_PTR allowed = 0, all = 0;
    GetProcessAffinityMask(GetCurrentProcess(), &allowed, &all);
    const int cores =
        allowed == all ? (int)GetActiveProcessorCount(ALL_PROCESSOR_GROUPS) : __builtin_popcountll(allowed);
    return cores > 1 ? cores : 1;
}
