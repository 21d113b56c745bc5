/* Threads that live for one call, so that there is no pool for a fork to break. */
#pragma once
#include <atomic>
#include <exception>
#include <thread>
#include <vector>

/* Calls task(0) to task(n - 1), in any order, on up to `threads` threads. */
template <class Task> static void share_out(int n, int threads, const Task &task) {
    std::atomic<int> next(0);
    std::atomic<bool> failed(false);
    std::exception_ptr failure;
    auto work = [&] {
        try {
            for (int i; (i = next++) < n;) task(i);
        } catch (...) {
            if (!failed.exchange(true)) failure = std::current_exception();
        }
    };
    std::vector<std::thread> others;
    try {
        for (int i = 1; i < threads && i < n; i++) others.emplace_back(work);
    } catch (const std::exception &) {
        /* The threads that did start do the rest. */
    }
    work();
    for (std::thread &other : others) other.join();
    if (failure) std::rethrow_exception(failure);
}
