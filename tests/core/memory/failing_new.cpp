// An `operator new` for LD_PRELOAD, which makes the kernels' allocations fail.

#include <dlfcn.h>
#include <execinfo.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <new>

namespace {

constexpr int DEPTH = 7;  // frames that tell one site from another
constexpr size_t MOST_SITES = 1 << 16;

uintptr_t sites[MOST_SITES];
bool is_forking;
std::atomic<long> countdown;
std::atomic<bool> failed;

// The file of the kernel that is allocating, or null if it is another library.
const char* kernel_among(void** frames, int count) {
    for (int i = 0; i < count; i++) {
        Dl_info info;
        if (!dladdr(frames[i], &info)) return nullptr;
        if (strstr(info.dli_fname, "/nx_stc/_")) return info.dli_fname;
        if (!strstr(info.dli_fname, "libstdc++") && !strstr(info.dli_fname, "failing_new")) break;
    }
    return nullptr;
}

bool is_new_site(void** frames, int count) {
    uintptr_t site = 1;
    for (int i = 0; i < count; i++) site = site * 1000003 + reinterpret_cast<uintptr_t>(frames[i]);
    size_t slot = site % MOST_SITES;
    while (sites[slot] && sites[slot] != site) slot = (slot + 1) % MOST_SITES;
    if (sites[slot]) return false;
    sites[slot] = site;
    return true;
}

bool must_fail() {
    void* frames[DEPTH];
    int count = backtrace(frames, DEPTH);
    if (!is_forking) return gettid() != getpid() && kernel_among(frames, count) && --countdown == 0;
    const char* kernel = is_new_site(frames, count) ? kernel_among(frames, count) : nullptr;
    if (!kernel) return false;
    pid_t child = fork();
    if (child == 0) {
        is_forking = false;
        return true;
    }
    int status = -1;
    waitpid(child, &status, 0);
    dprintf(STDOUT_FILENO, "%d %s\n", status, kernel);
    return false;
}

}  // namespace

void* operator new(size_t size) {
    if ((is_forking || countdown > 0) && must_fail()) {
        failed = true;
        throw std::bad_alloc();
    }
    if (void* memory = malloc(size ? size : 1)) return memory;
    throw std::bad_alloc();
}

extern "C" {

// At each site's first allocation, fork a child in which it fails. Print its status and the kernel.
void fail_at_each_site() { is_forking = true; }

void fail_in_a_helper_thread(long nth) {
    failed = false;
    countdown = nth;
}

int has_failed() { return failed; }
}
